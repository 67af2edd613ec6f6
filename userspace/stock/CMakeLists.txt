find_package(ZLIB REQUIRED)
trammel_library(stock DEPENDS io gcode LINK TBB::tbb hwy::hwy ZLIB::ZLIB)
# Highway includes this file once for each instruction set.
set_source_files_properties(sweep.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
