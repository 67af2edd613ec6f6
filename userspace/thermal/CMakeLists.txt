trammel_library(thermal DEPENDS cycles io metrology model numeric report)
