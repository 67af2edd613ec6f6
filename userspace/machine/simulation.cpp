#include "machine/simulation.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <optional>
#include <thread>

#include "io/error.h"
#include "io/file.h"
#include "io/ini.h"
#include "io/paths.h"
#include "io/process.h"
#include "io/text.h"
#include "machine/config_copy.h"
#include "machine/controller.h"
#include "machine/hal_client.h"
#include "machine/sandbox.h"

namespace trammel::machine {
namespace {

namespace fs = std::filesystem;

constexpr Seconds boot_timeout{180};
constexpr Seconds shutdown_timeout{60};

// Stands in for the user interface: LinuxCNC runs until its standard input closes.
constexpr const char* headless_display = "trammel-headless";
constexpr const char* up_mark = "trammel: the simulation is up";

bool holds_within(Seconds timeout, const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return true;
}

std::string end_of_log(const std::string& log) {
  constexpr std::size_t shown = 40;  // the cause comes before all that the clean-up prints
  std::vector<std::string_view> lines = io::split_lines(log);
  std::erase_if(lines, [](std::string_view line) {
    return line.empty() || line.starts_with("Running with fallback_uid");
  });
  std::string text;
  for (std::size_t line = lines.size() - std::min(shown, lines.size()); line < lines.size(); ++line) {
    text += "\n  " + io::printable(lines[line]);
  }
  return text;
}

}  // namespace

struct Simulation::Instance {
  io::TempDir scratch;
  fs::path folder = scratch / "config";
  fs::path ini;
  fs::path log_file = scratch / "log";
  std::vector<std::string> launcher;
  bool gui = false;

  pid_t pid = 0;
  int exit_status = 0;
  io::Descriptor input;

  Instance() = default;
  ~Instance() { stop(); }
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  Instance(Instance&&) = delete;
  Instance& operator=(Instance&&) = delete;

  void write(const fs::path& name, const std::string& text) const {
    io::make_folder((folder / name).parent_path());
    io::write_atomic(folder / name, text);
  }

  void prepare_hal(const SimulationOptions& options) {
    const fs::path display = folder / "bin" / headless_display;
    write("trammel-sim.hal", io::join(options.hal, "\n") + "\nloadusr -w " + display.string() + "\n");
    launcher = {"halrun", "-f", "trammel-sim.hal"};
  }

  void prepare_linuxcnc(const SimulationOptions& options) {
    io::Ini settings = io::Ini::read(options.config);
    folder = copy_configuration(settings, folder);
    for (const IniSetting& setting : options.ini) {
      settings.erase(setting.section, setting.key);
    }
    for (const IniSetting& setting : options.ini) {
      settings.add(setting.section, setting.key, setting.value);
    }
    if (!options.hal.empty()) {
      write("trammel-sim.hal", io::join(options.hal, "\n") + "\n");
      settings.add("HAL", "HALFILE", "trammel-sim.hal");
    }
    if (!gui) {
      settings.set("DISPLAY", "DISPLAY", headless_display);
      settings.erase("DISPLAY", "INTRO_GRAPHIC");
      settings.erase("APPLICATIONS", "APP");
    }
    ini = folder / options.config.filename();
    write(ini, settings.flattened());
    launcher = {"linuxcnc", "-r", ini.string()};
  }

  // The launcher puts bin/ first on the PATH, ahead of any installed trammel.
  void prepare_programs() const {
    const fs::path bin = folder / "bin";
    if (fs::is_symlink(bin)) {
      const fs::path original = fs::canonical(bin);
      fs::remove(bin);
      fs::copy(original, bin, fs::copy_options::recursive);
    }
    write(bin / headless_display, fmt::format("#!/bin/sh\necho '{}'\nread -r _\nexit 0\n", up_mark));
    fs::permissions(bin / headless_display, fs::perms::owner_all);
    fs::remove(bin / "trammel");
    fs::create_symlink(io::program_path(), bin / "trammel");
  }

  void spawn() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
      io::fail("cannot start LinuxCNC: {}", io::system_reason());
    }
    const io::Descriptor launcher_end(ends[0]);
    input = io::Descriptor(ends[1]);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, launcher_end.get(), STDIN_FILENO);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log_file.c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0600);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    posix_spawn_file_actions_addchdir_np(&files, folder.c_str());
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);  // out of reach of Ctrl-C
    std::vector<char*> arguments(launcher.size() + 1);
    std::ranges::transform(launcher, arguments.begin(), [](std::string& word) { return word.data(); });
    errno = posix_spawnp(&pid, arguments[0], &files, &attributes, arguments.data(), environ);
    const std::string reason = errno != 0 ? io::system_reason() : "";
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    if (!reason.empty()) {
      pid = 0;
      io::fail("cannot run {}: {}", launcher[0], reason);
    }
  }

  bool running() {
    int status = 0;
    if (pid != 0 && waitpid(pid, &status, WNOHANG) != 0) {
      pid = 0;
      exit_status = io::shell_status(status);
    }
    return pid != 0;
  }

  [[nodiscard]] std::string log() const { return io::read_bytes(log_file, io::max_text_bytes); }

  // A command that comes while LinuxCNC is still starting drops its first report of the work offsets.
  [[nodiscard]] bool is_up() const {
    return (gui || log().find(up_mark) != std::string::npos) &&
           (ini.empty() || (Controller::available() && !Controller().status().busy));
  }

  void boot() {
    spawn();
    // The launcher stays up when the task controller gives up.
    const auto failed = [this] {
      return !running() || log().find("can't initialize interpreter") != std::string::npos;
    };
    if (!holds_within(boot_timeout, [&] { return failed() || is_up(); }) || failed()) {
      stop();
      io::fail("LinuxCNC did not start. Its last words:{}", end_of_log(log()));
    }
  }

  void stop() {
    input = io::Descriptor();
    if (gui && running()) {
      kill(-pid, SIGTERM);
    }
    if (!holds_within(shutdown_timeout, [this] { return !running(); })) {
      kill(-pid, SIGKILL);
      holds_within(shutdown_timeout, [this] { return !running(); });
    }
  }
};

Simulation::Simulation(const SimulationOptions& options) {
  if (!in_sandbox()) {
    io::fail("a simulation may run only in a sandbox");
  }
  if (hal_is_running()) {
    io::fail("another simulation is still running in this sandbox");
  }
  instance_ = std::make_unique<Instance>();
  instance_->gui = options.gui;
  if (options.config.empty()) {
    instance_->prepare_hal(options);
  } else {
    instance_->prepare_linuxcnc(options);
  }
  instance_->prepare_programs();
  for (const ConfigFile& file : options.files) {
    instance_->write(file.name, file.text);
  }
  instance_->boot();
}

Simulation::~Simulation() = default;

fs::path Simulation::folder() const { return instance_->folder; }
fs::path Simulation::ini() const { return instance_->ini; }
std::string Simulation::log() const { return instance_->log(); }

void Simulation::restart() {
  instance_->stop();
  instance_->boot();
}

int Simulation::wait() {
  while (!holds_within(boot_timeout, [this] { return !instance_->running(); })) {
  }
  return instance_->exit_status;
}

fs::path sim_config(const std::string& name) {
  const fs::path folder = io::data_dir() / "sim_configs";
  if (fs::path ini = folder / name / (name + ".ini"); fs::exists(ini)) {
    return ini;
  }
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (fs::exists(entry.path() / (entry.path().filename().string() + ".ini"))) {
      names.push_back(entry.path().filename().string());
    }
  }
  std::ranges::sort(names);
  io::fail("there is no simulated machine named {}; there are: {}", io::excerpt(name), io::join(names, ", "));
}

fs::path sample_config(const fs::path& relative) {
  fs::path ini = "/usr/share/doc/linuxcnc/examples/sample-configs" / relative;
  if (!fs::exists(ini)) {
    io::fail("LinuxCNC's sample configuration {} is not installed", ini.string());
  }
  return ini;
}

}  // namespace trammel::machine
