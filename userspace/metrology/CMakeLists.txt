trammel_library(metrology DEPENDS io numeric)
