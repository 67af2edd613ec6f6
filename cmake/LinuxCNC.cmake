# Defines LinuxCNC::headers and LINUXCNC_MODULE_DIR, the only folder from which loadrt loads.
find_path(LINUXCNC_INCLUDE_DIR hal.h PATH_SUFFIXES linuxcnc REQUIRED)
find_file(LINUXCNC_MODINC Makefile.modinc PATH_SUFFIXES share/linuxcnc PATHS /usr /usr/local REQUIRED)

file(STRINGS ${LINUXCNC_MODINC} module_dirs REGEX "^[ \t]*RTLIBDIR[ \t]*:?=[ \t]*/")
list(GET module_dirs -1 module_dir)
string(REGEX REPLACE "^[^=]*=[ \t]*" "" LINUXCNC_MODULE_DIR "${module_dir}")

add_library(LinuxCNC::headers INTERFACE IMPORTED)
target_include_directories(LinuxCNC::headers SYSTEM INTERFACE ${LINUXCNC_INCLUDE_DIR})
