trammel_library(identify DEPENDS io metrology model numeric report)
