trammel_library(deflection DEPENDS io numeric gcode stock report inspection LINK TBB::tbb)
