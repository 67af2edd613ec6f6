trammel_library(gcode DEPENDS io)
