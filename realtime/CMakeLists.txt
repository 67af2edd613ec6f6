trammel_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_library(trammel_realtime STATIC ${sources})
# The same code for the HAL modules, which inline it as they link.
add_library(trammel_realtime_inline OBJECT ${sources})
target_compile_options(trammel_realtime_inline PUBLIC -flto)
target_link_options(trammel_realtime_inline PUBLIC -flto -flto-partition=one)

foreach(library trammel_realtime trammel_realtime_inline)
  target_include_directories(${library} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(${library} PRIVATE -fno-exceptions -fvisibility=hidden)
endforeach()
