#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace trammel::machine {

struct IniSetting {
  std::string section;
  std::string key;
  std::string value;
};

struct ConfigFile {
  std::filesystem::path name;  ///< Relative to the configuration's folder.
  std::string text;
};

struct SimulationOptions {
  /// The INI file to boot a copy of. If empty, only HAL starts, as under halrun: `hal` is run,
  /// and must then create and `start` its own threads.
  std::filesystem::path config{};
  /// Replace the configuration's values; name a key several times to give it several.
  std::vector<IniSetting> ini{};
  /// HAL commands, run after the configuration's own HAL files and before the threads start.
  std::vector<std::string> hal{};
  /// Written into the copy before it boots.
  std::vector<ConfigFile> files{};
  /// Keeps the configuration's own display, such as AXIS. Needs SandboxOptions::display.
  bool gui = false;
};

/// Real LinuxCNC, running on a private copy of a configuration for as long as this object lives.
/// It exists only inside a sandbox (sandbox.h), one at a time. Controller, HAL clients and child
/// processes such as halcmd then reach it just as they would a real machine.
class Simulation {
 public:
  /// Returns once LinuxCNC is up: in e-stop, not homed. Throws io::Error with the end of its log.
  explicit Simulation(const SimulationOptions& options);
  ~Simulation();
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  Simulation(Simulation&&) = delete;
  Simulation& operator=(Simulation&&) = delete;

  /// The copy's folder, and its INI file. Both go with this object.
  [[nodiscard]] std::filesystem::path folder() const;
  [[nodiscard]] std::filesystem::path ini() const;
  /// What LinuxCNC has printed so far.
  [[nodiscard]] std::string log() const;
  /// Shuts LinuxCNC down and boots it again on the same copy, with whatever that holds by now.
  void restart();
  /// Waits until LinuxCNC ends, as it does when its window is closed. Returns its exit status.
  int wait();

 private:
  struct Instance;
  std::unique_ptr<Instance> instance_;
};

/// The INI file of one of Trammel's simulated machines: sim_config("mill").
[[nodiscard]] std::filesystem::path sim_config(const std::string& name);

/// One of LinuxCNC's own sample configurations: sample_config("sim/axis/lathe.ini").
[[nodiscard]] std::filesystem::path sample_config(const std::filesystem::path& relative);

}  // namespace trammel::machine
