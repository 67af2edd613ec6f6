trammel_library(io LINK tomlplusplus::tomlplusplus)
set_source_files_properties(paths.cpp PROPERTIES
  COMPILE_DEFINITIONS LINUXCNC_MODULE_DIR="${LINUXCNC_MODULE_DIR}" SKIP_UNITY_BUILD_INCLUSION ON)
