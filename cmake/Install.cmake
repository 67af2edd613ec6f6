install(TARGETS trammel RUNTIME DESTINATION bin)
install(DIRECTORY configs sim_configs DESTINATION share/trammel USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)

# LinuxCNC's picker offers these, and copies the one chosen to the user's home under its folder's name. They are
# plain files, so that each folder is whole wherever it lands.
file(GLOB_RECURSE files FOLLOW_SYMLINKS RELATIVE ${PROJECT_SOURCE_DIR}/sim_configs CONFIGURE_DEPENDS
     ${PROJECT_SOURCE_DIR}/sim_configs/*)
list(FILTER files EXCLUDE REGEX __pycache__)
cmake_path(GET LINUXCNC_MODINC PARENT_PATH linuxcnc_data)
foreach(file ${files})
  cmake_path(GET file PARENT_PATH folder)
  file(REAL_PATH ${PROJECT_SOURCE_DIR}/sim_configs/${file} source)
  install(CODE "file(INSTALL [[${source}]] DESTINATION [[${linuxcnc_data}/aux_examples/trammel/trammel-${folder}]]
                     USE_SOURCE_PERMISSIONS)")
endforeach()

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
