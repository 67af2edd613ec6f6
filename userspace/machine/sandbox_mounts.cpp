#include "machine/sandbox_mounts.h"

#include <sys/mount.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cstdlib>
#include <optional>
#include <string>

#include "io/error.h"
#include "io/file.h"
#include "io/paths.h"
#include "io/text.h"

namespace trammel::machine {
namespace {

namespace fs = std::filesystem;

constexpr auto anyone_may_run = static_cast<fs::perms>(0755);

void mount_or_fail(const fs::path& source, const fs::path& target, const char* type, unsigned long flags,
                   const char* data = nullptr) {
  if (mount(source.c_str(), target.c_str(), type, flags, data) != 0) {
    io::fail("cannot make the sandbox: mounting {} failed: {}", target.string(), io::system_reason());
  }
}

void bind_over(const fs::path& source, const fs::path& target) {
  mount_or_fail(source, target, nullptr, MS_BIND | MS_REC);
}

// A user namespace may add flags to a mount but clear none, so the present ones are repeated.
void bind_read_only(const fs::path& source, const fs::path& target) {
  bind_over(source, target);
  struct statvfs present {};
  statvfs(target.c_str(), &present);
  const unsigned long kept = present.f_flag & (MS_NOSUID | MS_NODEV | MS_NOEXEC);
  mount_or_fail("none", target, nullptr, MS_REMOUNT | MS_BIND | MS_RDONLY | kept);
}

// No serial port, parallel port, SPI bus or memory device is left for a driver to open.
void hide_devices(const fs::path& scratch) {
  const fs::path dev = scratch / "dev";
  for (const char* folder : {"pts", "shm"}) {
    fs::create_directories(dev / folder);
  }
  for (const char* device : {"null", "zero", "full", "random", "urandom", "tty"}) {
    io::write_atomic(dev / device, "");
    bind_over(fs::path("/dev") / device, dev / device);
  }
  bind_over("/dev/shm", dev / "shm");
  mount_or_fail("devpts", dev / "pts", "devpts", MS_NOSUID | MS_NOEXEC, "newinstance,ptmxmode=0666");
  fs::create_symlink("pts/ptmx", dev / "ptmx");
  fs::create_symlink("/proc/self/fd", dev / "fd");
  fs::create_symlink("fd/0", dev / "stdin");
  fs::create_symlink("fd/1", dev / "stdout");
  fs::create_symlink("fd/2", dev / "stderr");
  io::write_atomic(dev / fs::path(sandbox_mark).filename(), "");
  bind_over(dev, "/dev");
  bind_read_only("/sys", "/sys");  // PCI cards and GPIO
}

// Ours are copies: rtapi_app may not be able to read a checkout, and a build may replace them.
void show_own_modules(const fs::path& scratch) {
  const fs::path installed = scratch / "installed-modules";
  const fs::path merged = scratch / "modules";
  fs::create_directory(installed);
  fs::create_directory(merged);
  bind_read_only(io::linuxcnc_module_dir(), installed);
  if (fs::is_directory(io::module_dir())) {
    for (const fs::directory_entry& entry : fs::directory_iterator(io::module_dir())) {
      const fs::path& own = entry.path();
      fs::copy_file(own, merged / own.filename());
      fs::permissions(merged / own.filename(), anyone_may_run);
    }
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(installed)) {
    const fs::path& module = entry.path();
    if (!fs::exists(merged / module.filename())) {
      fs::create_symlink(module, merged / module.filename());
    }
  }
  bind_read_only(merged, io::linuxcnc_module_dir());
}

std::optional<fs::path> find_on_path(const char* program) {
  const char* path = std::getenv("PATH");
  for (const std::string_view folder : io::split(path != nullptr ? path : "", ':')) {
    const fs::path candidate = fs::path(folder) / program;
    if (access(candidate.c_str(), X_OK) == 0 && fs::is_regular_file(candidate)) {
      return candidate;
    }
  }
  return std::nullopt;
}

void replace_script(const fs::path& script, const std::string& text, const fs::path& scratch) {
  const fs::path replacement = scratch / script.filename();
  io::write_atomic(replacement, text);
  fs::permissions(replacement, anyone_may_run);
  bind_read_only(replacement, script);
}

// Namespaces leave LinuxCNC's launcher two ways to reach another instance: it takes over the lock
// file in /tmp, and on its way out it tells any AXIS on the X display to quit.
void tame_launcher(const fs::path& scratch) {
  const std::optional<fs::path> launcher = find_on_path("linuxcnc");
  if (!launcher) {
    io::fail("linuxcnc is not on the PATH. Install the package linuxcnc-uspace.");
  }
  std::string script = io::read_bytes(*launcher, io::max_text_bytes);
  const std::string_view assignment = "\nLOCKFILE=";
  const std::size_t start = script.find(assignment);
  if (start == std::string::npos) {
    io::fail("cannot make the sandbox: {} sets no LOCKFILE, so it might disturb a running LinuxCNC",
             launcher->string());
  }
  const std::size_t value = start + assignment.size();
  script.replace(value, script.find('\n', value) - value, "/dev/linuxcnc.lock");
  replace_script(*launcher, script, scratch);
  if (const std::optional<fs::path> remote = find_on_path("axis-remote")) {
    replace_script(*remote, "#!/bin/sh\nexit 1\n", scratch);
  }
}

}  // namespace

void mount_sandbox(const fs::path& scratch) {
  mount_or_fail("none", "/", nullptr, MS_REC | MS_PRIVATE);
  mount_or_fail("proc", "/proc", "proc", MS_NOSUID | MS_NODEV | MS_NOEXEC);
  mount_or_fail("tmpfs", scratch, "tmpfs", MS_NOSUID, "mode=1777");
  fs::create_directory(scratch / "home");
  fs::create_directory(scratch / "tmp");
  fs::permissions(scratch / "tmp", fs::perms::all | fs::perms::sticky_bit);
  hide_devices(scratch);
  show_own_modules(scratch);
  tame_launcher(scratch);
}

}  // namespace trammel::machine
