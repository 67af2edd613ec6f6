# Compiles, without linking, the code that must also run on a Raspberry Pi. Its libraries' headers are the same
# for every architecture, so the host's serve.
cmake_minimum_required(VERSION 3.22)
project(trammel_arm64 LANGUAGES CXX)

set(TRAMMEL_WERROR ON)
set(root ${PROJECT_SOURCE_DIR}/../..)
include(${root}/cmake/Compiler.cmake)

file(GLOB sources CONFIGURE_DEPENDS ${root}/realtime/*.cpp ${root}/userspace/stock/*.cpp)
add_library(portable OBJECT ${sources})
target_include_directories(portable PRIVATE ${root} ${root}/userspace)
target_compile_options(portable PRIVATE -Wno-psabi)
