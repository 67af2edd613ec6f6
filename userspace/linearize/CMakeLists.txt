trammel_library(linearize DEPENDS gcode report wiring)
