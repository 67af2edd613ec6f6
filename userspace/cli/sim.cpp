#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "cli/command.h"
#include "io/error.h"
#include "io/file.h"
#include "io/ini.h"
#include "io/process.h"
#include "io/text.h"
#include "machine/controller.h"
#include "machine/hal_client.h"
#include "machine/plant.h"
#include "machine/sandbox.h"
#include "machine/simulation.h"

namespace trammel::cli {
namespace {

class Sim : public Command {
  void declare(Options& options) override {
    options.add("COMMAND", command_, "What to run beside the machine, after --; by default a shell");
    options.add("--config", config_, "A simulated machine, or any INI file").shown_as("NAME|FILE.ini");
    options.add("--errors", errors_, "The virtual machine's errors").one_of(preset_names_);
    options.add("--probe", probe_, "A perfect probe, or one with lobing and delay")
        .one_of({"ideal", "kinematic"});
    options.add("--hal", hal_, "A HAL command to run at start-up; may repeat");
    options.add("--run", programs_, "A G-code program to run first; may repeat").input();
    options.add("--no-home", no_home_, "Leave the machine in e-stop and not homed");
    options.add("--gui", gui_, "Open the configuration's own display, such as AXIS");
  }

  int run(Context& context) override {
    const machine::SimulationOptions settings = simulation_options();
    if (gui_ && std::getenv("DISPLAY") == nullptr) {
      io::fail("--gui needs an X display, and DISPLAY is not set");
    }
    machine::enter_sandbox({.display = gui_});
    machine::Simulation simulation(settings);
    setenv("INI_FILE_NAME", simulation.ini().c_str(), 1);
    if (std::ranges::count(settings.files, axis_mark_file, &machine::ConfigFile::name) != 0) {
      const machine::HalClient hal;
      machine::Controller().wait_until([&](const machine::Status&) { return hal.has(axis_mark); },
                                       "AXIS to open", machine::Seconds(300));
    }
    prepare_machine(context);
    if (!command_.empty()) {
      return run_in_foreground(command_);
    }
    if (gui_) {
      return simulation.wait();
    }
    if (!programs_.empty()) {
      return 0;
    }
    context.note("The simulated machine is up. Here halcmd and trammel reach only it. Type exit to end it.");
    const char* shell = std::getenv("SHELL");
    return run_in_foreground({shell != nullptr ? shell : "/bin/sh"});
  }

  [[nodiscard]] machine::SimulationOptions simulation_options() const {
    machine::SimulationOptions settings;
    const bool is_file = config_.find_first_of("/.") != std::string::npos;
    settings.config = is_file ? Path(config_) : machine::sim_config(config_);
    settings.gui = gui_;
    if (const auto name = std::ranges::find(preset_names_, errors_); name != preset_names_.end()) {
      const auto preset = static_cast<machine::plant::Preset>(name - preset_names_.begin());
      settings.hal.push_back(machine::plant::hal_command(preset));
    }
    if (!probe_.empty()) {
      settings.hal.push_back(
          fmt::format("setp {} {}", machine::plant::pin("kinematic-probe"), probe_ == "kinematic"));
    }
    settings.hal.insert(settings.hal.end(), hal_.begin(), hal_.end());
    if (gui_) {
      mark_when_axis_is_up(settings);
    }
    return settings;
  }

  // AXIS changes the mode as it opens, which would abort homing. Its last act is to run the HAL files.
  static void mark_when_axis_is_up(machine::SimulationOptions& settings) {
    const io::Ini ini = io::Ini::read(settings.config);
    const std::string display = ini.text("DISPLAY", "DISPLAY").value_or("");
    if (display != "axis" && !display.starts_with("axis ")) {
      return;
    }
    for (const std::string& file : ini.all("HAL", "POSTGUI_HALFILE")) {
      settings.ini.push_back({"HAL", "POSTGUI_HALFILE", file});
    }
    settings.ini.push_back({"HAL", "POSTGUI_HALFILE", axis_mark_file});
    settings.files.push_back({axis_mark_file, fmt::format("newsig {} bit\n", axis_mark)});
  }

  void prepare_machine(const Context& context) const {
    machine::Controller controller;
    if (!no_home_) {
      controller.make_ready();
      const machine::HalClient hal;
      if (const std::string pin = "lobecomp.0.probe-tool"; hal.has(pin) && hal.get(pin) > 0) {
        controller.mdi(fmt::format("M61 Q{}", hal.get(pin)));
      }
    }
    for (const Path& program : programs_) {
      controller.run(program);
      for (const machine::Message& message : controller.take_messages()) {
        context.write(io::printable(message.text) + "\n");
      }
    }
  }

  // Ctrl-C is then the command's to handle, as under a shell.
  static int run_in_foreground(std::vector<std::string> words) {
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    std::fflush(nullptr);
    pid_t child = 0;
    errno = posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ);
    if (errno != 0) {
      io::fail("cannot run {}: {}", io::excerpt(words[0]), io::system_reason());
    }
    std::signal(SIGINT, SIG_IGN);
    int status = 0;
    waitpid(child, &status, 0);
    return io::shell_status(status);
  }

  static constexpr const char* axis_mark = "trammel-sim-axis-is-up";
  static constexpr const char* axis_mark_file = "trammel-sim-postgui.hal";
  std::vector<std::string> preset_names_{"none", "paper-cold", "paper-hot", "cold", "hot"};
  std::vector<std::string> command_;
  std::string config_ = "mill";
  std::string errors_;
  std::string probe_;
  std::vector<std::string> hal_;
  std::vector<Path> programs_;
  bool no_home_ = false;
  bool gui_ = false;
};

const Register<Sim> sim_command{"sim", "Run a command or a shell beside a sandboxed, simulated machine"};

}  // namespace
}  // namespace trammel::cli
