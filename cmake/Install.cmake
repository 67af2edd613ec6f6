install(TARGETS trammel RUNTIME DESTINATION bin)
install(DIRECTORY configs sim_configs DESTINATION share/trammel USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
foreach(section 1 9)
  install(DIRECTORY docs/man/ DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section}
          FILES_MATCHING PATTERN "*.${section}")
endforeach()
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/docs PATTERN man EXCLUDE)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES userspace/cli/completion.bash DESTINATION share/bash-completion/completions RENAME trammel)

# Simulations load the first copy of a module, and a real machine the second.
get_property(modules GLOBAL PROPERTY TRAMMEL_MODULES)
install(TARGETS ${modules} LIBRARY DESTINATION lib/trammel/modules)
install(TARGETS ${modules} LIBRARY DESTINATION ${LINUXCNC_MODULE_DIR})
