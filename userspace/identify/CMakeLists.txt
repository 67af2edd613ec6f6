trammel_library(identify DEPENDS io model numeric report)
