trammel_library(feed DEPENDS io numeric gcode stock report LINK TBB::tbb)
