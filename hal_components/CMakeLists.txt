# Each folder is a module for loadrt.
add_custom_target(modules)
trammel_folders(modules ${CMAKE_CURRENT_SOURCE_DIR})
foreach(module ${modules})
  trammel_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/${module})
  add_library(${module} MODULE ${sources})
  set_target_properties(${module} PROPERTIES
    PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/trammel/modules)
  target_compile_definitions(${module} PRIVATE RTAPI USPACE)
  target_compile_options(${module} PRIVATE -fno-exceptions -fno-gnu-unique)
  target_link_libraries(${module} PRIVATE trammel_realtime_inline LinuxCNC::headers Eigen3::Eigen)
  # rtapi_app opens modules globally: without these, one module would run another's code.
  target_link_options(${module} PRIVATE -Wl,-Bsymbolic -Wl,-z,now)
  add_dependencies(modules ${module})
  set_property(GLOBAL APPEND PROPERTY TRAMMEL_MODULES ${module})
endforeach()
