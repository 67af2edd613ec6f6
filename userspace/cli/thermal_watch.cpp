#include <chrono>
#include <csignal>
#include <thread>
#include <utility>

#include "cli/command.h"
#include "cli/thermal_session.h"
#include "io/file.h"
#include "io/time.h"

namespace trammel::cli {
namespace {

// LinuxCNC's status shows the active work offset at once. The parameter file shows all nine, but only
// when the interpreter next saves it. So each is watched for changes of its own.
class ThermalWatch : public Command {
  void declare(Options& /*options*/) override {}

  int run(Context& context) override {
    const machine::HalComponent component("thermal-watch");
    for (const int signal : {SIGTERM, SIGINT}) {  // halcmd's unload sends the first
      std::signal(signal, [](int) { stopped = 1; });
    }
    component.ready();
    std::string reported;
    while (stopped == 0) {
      std::this_thread::sleep_for(std::chrono::milliseconds(250));
      try {
        look();
      } catch (const io::Error& error) {
        // LinuxCNC starts its task after this, and ends it before; any other trouble is worth a line.
        if (controller_ && machine::Controller::available() &&
            std::exchange(reported, error.what()) != error.what()) {
          context.warn("thermal watch: " + reported);
        }
        controller_.reset();
      }
    }
    return 0;
  }

  void look() {
    if (!controller_ && !machine::Controller::available()) {
      return;
    }
    machine::Controller& controller = controller_ ? *controller_ : controller_.emplace();
    const machine::Status status = controller.status();
    if (status.power != machine::Power::on) {
      return;
    }
    const thermal::WorkOffsets saved = saved_work_offsets(status);
    thermal::WorkOffsets active = watching_ ? active_ : saved;
    if (status.work_system > 0) {  // not until the interpreter's start-up code has reached the status
      active.at(static_cast<std::size_t>(status.work_system - 1)) = status.work_offset;
    }
    if (!watching_ || saved != saved_ || active != active_) {
      const Path file = touch_off_file(status);
      std::vector<thermal::TouchOff> record = thermal::read_touch_offs(file);
      const auto note = [&](const thermal::WorkOffsets& before, const thermal::WorkOffsets& after) {
        return thermal::note_touch_offs(record, before, after, io::now(), status.tool_offset.z);
      };
      const bool in_file = watching_ && note(saved_, saved);
      if (note(watching_ ? active_ : saved, active) || in_file) {
        io::write_atomic(file, thermal::format_touch_offs(record));
      }
    }
    saved_ = saved;
    active_ = active;
    watching_ = true;
  }

  static inline volatile std::sig_atomic_t stopped = 0;
  std::optional<machine::Controller> controller_;
  bool watching_ = false;
  thermal::WorkOffsets saved_{};
  thermal::WorkOffsets active_{};
};

const Register<ThermalWatch> thermal_watch_command{"thermal watch",
                                                   "Note when work offsets are touched off (for loadusr)"};

}  // namespace
}  // namespace trammel::cli
