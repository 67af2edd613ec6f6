#pragma once

#include <filesystem>

namespace trammel::machine {

/// Exists only in a sandbox's private /dev, so no inherited variable can fake it.
inline constexpr const char* sandbox_mark = "/dev/trammel-sandbox";

/// Gives a new mount and process namespace the sandbox's view of the files. The empty folder
/// `scratch` becomes private memory, with the folders home and tmp.
void mount_sandbox(const std::filesystem::path& scratch);

}  // namespace trammel::machine
