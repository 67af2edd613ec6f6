trammel_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(trammel ${sources})
target_link_libraries(trammel PRIVATE trammel_userspace CLI11::CLI11 nlohmann_json::nlohmann_json)
set_source_files_properties(main.cpp PROPERTIES
  COMPILE_DEFINITIONS TRAMMEL_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(trammel modules)
