#pragma once

#include <filesystem>

// The build tree has the layout of an installation, so all of these are found from the running program.
namespace trammel::io {

// The `trammel` program, also when a test program asks.
std::filesystem::path program_path();
// Holds configs/ and sim_configs/.
std::filesystem::path data_dir();
// Holds the HAL modules that were built with this program.
std::filesystem::path module_dir();
// The only folder from which LinuxCNC loads modules.
std::filesystem::path linuxcnc_module_dir();

}  // namespace trammel::io
