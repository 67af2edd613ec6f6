trammel_library(machine DEPENDS io model
  LINK LinuxCNC::headers Boost::headers Threads::Threads linuxcnchal linuxcnc nml linuxcncini tooldata)
target_compile_definitions(trammel_machine PRIVATE ULAPI)
