# LinuxCNC's interpreter keeps global state, may crash on bad input and needs Python's library, so it gets a
# process of its own. It finds the canonical functions among this program's exported symbols.
trammel_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
add_executable(trammel-interpreter ${sources})
set_target_properties(trammel-interpreter PROPERTIES
  ENABLE_EXPORTS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/trammel)
target_compile_definitions(trammel-interpreter PRIVATE ULAPI)
target_link_libraries(trammel-interpreter PRIVATE trammel_gcode LinuxCNC::headers rs274 ${CMAKE_DL_LIBS})
add_dependencies(trammel_userspace trammel-interpreter)
install(TARGETS trammel-interpreter RUNTIME DESTINATION lib/trammel)
