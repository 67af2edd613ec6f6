#pragma once

#include <filesystem>
#include <vector>

namespace trammel::machine {

struct SandboxOptions {
  /// Files and folders that must be the real ones inside. This matters only under /tmp and
  /// /dev/shm, which are private there; the working folder and Trammel's own are always shared.
  std::vector<std::filesystem::path> shared;
  /// Lets programs inside open windows on the user's X display.
  bool display = false;
};

/// Starts this program again, with the same arguments, in a sandbox of its own, and returns only
/// there. Call it before the program prints or changes anything, and before it starts a thread.
///
/// The sandbox has its own processes, shared memory, network, /dev, /tmp and HOME, sees Trammel's
/// modules in LinuxCNC's module folder, and cannot get realtime priority. So nothing in it reaches
/// a running LinuxCNC or its hardware. All of it ends when the program, or its parent, ends.
/// Throws io::Error where the system allows no sandbox.
void enter_sandbox(const SandboxOptions& options = {});

/// Whether this process is in a sandbox, its own or an ancestor's.
[[nodiscard]] bool in_sandbox();

/// Whether a file written at `path` inside a sandbox would be gone when the sandbox ends.
[[nodiscard]] bool is_private_to_sandbox(const std::filesystem::path& path);

}  // namespace trammel::machine
