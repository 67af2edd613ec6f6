trammel_library(turning DEPENDS cycles gcode io machine numeric report)
