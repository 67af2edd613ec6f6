trammel_library(machine DEPENDS io model
  LINK LinuxCNC::headers Boost::headers Threads::Threads linuxcnchal linuxcnc nml linuxcncini tooldata)
target_compile_definitions(trammel_machine PRIVATE ULAPI)
set_source_files_properties(nml_link.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # LinuxCNC's macros
