trammel_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(trammel_realtime STATIC ${sources})
target_include_directories(trammel_realtime PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_options(trammel_realtime PRIVATE -fno-exceptions -fvisibility=hidden)
