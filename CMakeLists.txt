cmake_minimum_required(VERSION 3.22)
project(trammel VERSION 0.1.0 LANGUAGES CXX)

option(TRAMMEL_TESTS "Build the tests and benchmarks" ON)
option(TRAMMEL_WERROR "Treat warnings as errors" OFF)
set(TRAMMEL_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/LinuxCNC.cmake)
include(cmake/Targets.cmake)

find_package(Boost REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)

# The build tree has the layout of an installation, so the program finds its files the same way in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/trammel)
foreach(data configs sim_configs)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${data} ${PROJECT_BINARY_DIR}/share/trammel/${data} SYMBOLIC)
endforeach()

add_subdirectory(realtime)
add_subdirectory(hal_components)
trammel_folders(libraries ${PROJECT_SOURCE_DIR}/userspace)
foreach(library ${libraries})
  add_subdirectory(userspace/${library})
endforeach()

if(TRAMMEL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/Install.cmake)
