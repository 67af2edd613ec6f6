trammel_library(probe DEPENDS cycles io machine metrology numeric report)
