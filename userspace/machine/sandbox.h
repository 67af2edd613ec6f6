#pragma once

namespace trammel::machine {

struct SandboxOptions {
  /// Lets programs inside open windows on the user's X display.
  bool display = false;
};

/// Forks into a new sandbox and returns only there; the original process waits, and exits with the
/// same status. Call it before the program starts a thread or opens HAL, and before it makes
/// anything that a destructor must clean up.
///
/// The sandbox has its own processes, shared memory, network, /dev, HOME and TMPDIR, sees Trammel's
/// modules in LinuxCNC's module folder, and cannot get realtime priority. So nothing in it reaches
/// a running LinuxCNC or its hardware. Other files are the real ones. All that runs in it ends
/// when the program ends. Throws io::Error where the system allows no sandbox.
void enter_sandbox(const SandboxOptions& options = {});

/// Whether this process is in a sandbox, its own or an ancestor's.
[[nodiscard]] bool in_sandbox();

}  // namespace trammel::machine
