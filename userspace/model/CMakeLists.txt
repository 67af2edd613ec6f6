trammel_library(model DEPENDS io)
