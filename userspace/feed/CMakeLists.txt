trammel_library(feed DEPENDS io gcode stock report LINK TBB::tbb)
