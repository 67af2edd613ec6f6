trammel_library(inspection DEPENDS cycles gcode io numeric report stock)
