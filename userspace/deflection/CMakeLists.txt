trammel_library(deflection DEPENDS io numeric gcode stock report LINK TBB::tbb)
