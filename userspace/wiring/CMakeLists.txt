trammel_library(wiring DEPENDS io model)
