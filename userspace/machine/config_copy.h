#pragma once

#include <filesystem>

#include "io/ini.h"

namespace trammel::machine {

/// Copies the folder of a configuration to somewhere under `into`, and returns the copy. Links stand
/// in for the folder's neighbours, so that paths such as ../common/x.hal still lead to them.
/// The files that LinuxCNC writes are copied from wherever they are, and `ini` is pointed at them.
std::filesystem::path copy_configuration(io::Ini& ini, const std::filesystem::path& into);

}  // namespace trammel::machine
