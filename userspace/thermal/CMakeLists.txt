trammel_library(thermal DEPENDS cycles io machine metrology model numeric report)
