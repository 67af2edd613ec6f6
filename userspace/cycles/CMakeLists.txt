trammel_library(cycles DEPENDS io machine)
