trammel_library(interchange DEPENDS io model numeric report)
