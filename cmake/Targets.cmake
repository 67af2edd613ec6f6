# The .cpp files of a folder and of the folders below it.
function(trammel_sources result folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# The names of the folders in `parent` that hold .cpp files.
function(trammel_folders result parent)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${parent} ${parent}/*/*.cpp)
  list(TRANSFORM sources REPLACE "/.*" "")
  list(REMOVE_DUPLICATES sources)
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# trammel_library(feed DEPENDS gcode stock LINK TBB::tbb) makes trammel_feed from the current folder.
function(trammel_library name)
  cmake_parse_arguments(ARG "" "" "DEPENDS;LINK" ${ARGN})
  trammel_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_library(trammel_${name} STATIC ${sources})
  target_include_directories(trammel_${name} PUBLIC ${PROJECT_SOURCE_DIR}/userspace)
  list(TRANSFORM ARG_DEPENDS PREPEND trammel_)
  target_link_libraries(trammel_${name} PUBLIC trammel_realtime fmt::fmt ${ARG_DEPENDS} PRIVATE ${ARG_LINK})
  target_link_libraries(trammel_userspace INTERFACE trammel_${name})
endfunction()

# Every library, for the program and the tests.
add_library(trammel_userspace INTERFACE)
