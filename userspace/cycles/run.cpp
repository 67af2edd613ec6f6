#include "cycles/run.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <limits>

#include "cycles/put_back.h"
#include "cycles/write.h"
#include "io/error.h"
#include "io/file.h"
#include "io/ini.h"
#include "io/text.h"
#include "machine/controller.h"
#include "machine/volcomp_table.h"

namespace trammel::cycles {
namespace {

Vec3 on_machine(const Vec3& point, const Plan& plan, const machine::Status& status) {
  return plan.frame == Frame::machine ? point
                                      : rotated(point + status.g92_offset, {0, 0, 1}, status.rotation) +
                                            status.work_offset + status.tool_offset;
}

// LinuxCNC would find a move beyond a limit only on reaching it, with the probe among the work.
void require_within_travel(const Plan& plan, const machine::Status& status) {
  // After start-up the status can show no work offset although one is in force.
  if (plan.frame == Frame::work && status.work_offset == Vec3{}) {
    return;
  }
  const io::Ini ini = io::Ini::read(status.ini);
  constexpr double unlimited = std::numeric_limits<double>::infinity();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const char letter = "XYZ"[axis];
    if (axis == 1 && !plan.has_y) {
      continue;
    }
    if (status.axes.find(letter) == std::string::npos) {
      io::fail("the cycle needs a {} axis, and the machine has only {}", letter, status.axes);
    }
    const std::string section = fmt::format("AXIS_{}", letter);
    const double low = ini.number(section, "MIN_LIMIT").value_or(-unlimited) * status.mm_per_unit;
    const double high = ini.number(section, "MAX_LIMIT").value_or(unlimited) * status.mm_per_unit;
    for (const Station& station : plan.stations) {
      for (const Vec3& planned : path_of(station, plan)) {
        const Vec3 point = on_machine(planned, plan, status);
        if (point[axis] < low || point[axis] > high) {
          io::fail(
              "probing {} would take {} to {:.3f} mm, and its travel is from {:g} to {:g} mm. Nothing was "
              "moved.",
              io::excerpt(station.name), letter, point[axis], low, high);
        }
      }
    }
  }
}

// While this lives, Ctrl-C or a closed terminal is noted instead of ending the program, so that the
// machine can be stopped first.
class StopRequest {
 public:
  StopRequest() {
    made_ = 0;
    for (std::size_t i = 0; i < signals.size(); ++i) {
      before_[i] = std::signal(signals[i], [](int /*signal*/) { made_ = 1; });
      if (before_[i] == SIG_IGN) {
        std::signal(signals[i], SIG_IGN);
      }
    }
  }
  ~StopRequest() {
    for (std::size_t i = 0; i < signals.size(); ++i) {
      std::signal(signals[i], before_[i]);
    }
  }
  StopRequest(const StopRequest&) = delete;
  StopRequest& operator=(const StopRequest&) = delete;
  StopRequest(StopRequest&&) = delete;
  StopRequest& operator=(StopRequest&&) = delete;

  [[nodiscard]] static bool made() { return made_ != 0; }

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP};
  static inline volatile std::sig_atomic_t made_ = 0;
  std::array<void (*)(int), signals.size()> before_{};
};

Log log_so_far(const std::filesystem::path& path, const Plan& plan) {
  return std::filesystem::exists(path) ? read_log(path, plan) : Log{};
}

// The start of the search on whose line the probe stands, if it does.
std::optional<Vec3> start_of_search_here(const Station& station, const Plan& plan,
                                         const machine::Status& status) {
  constexpr double on_line = 0.005;  // mm
  for (const Touch& touch : station.touches) {
    const Vec3 start = on_machine(search_start(touch), plan, status);
    const Vec3 line = on_machine(search_end(touch), plan, status) - start;
    const double share = std::clamp(dot(status.position - start, line) / dot(line, line), 0.0, 1.0);
    if (norm(start + line * share - status.position) < on_line) {
      return search_start(touch);
    }
  }
  return std::nullopt;
}

// Sets `writing` to repeat the station that `log` lacks. False if the way back to its start is not known.
bool prepare_repeat(const machine::Status& status, const Plan& plan, const Log& log, WriteOptions& writing) {
  if (log.stations.size() >= plan.stations.size() || !plan.stations[log.stations.size()].exit.empty()) {
    return false;
  }
  writing.first_station = log.stations.size();
  writing.retreat = start_of_search_here(plan.stations[writing.first_station], plan, status);
  return status.power == machine::Power::on && (!status.probe_input || writing.retreat);
}

}  // namespace

bool is_probing_race(std::string_view error) {
  return error.find("Queue is not empty after probing") != std::string_view::npos;
}

std::filesystem::path log_path(const std::filesystem::path& program) {
  return std::filesystem::path(program).replace_extension(".log");
}

void require_ready(const machine::Status& status) {
  if (status.power != machine::Power::on) {
    io::fail("the machine is {}. Switch it on first.",
             status.power == machine::Power::off ? "off" : "in e-stop");
  }
  if (!status.homed()) {
    io::fail("the machine is not homed. Home it first.");
  }
  if (status.activity != machine::Activity::idle) {
    io::fail("LinuxCNC is running a program. Let it finish, or stop it.");
  }
  if (status.spindle_speed != 0) {
    io::fail("the spindle is turning. Stop it first.");
  }
  if (status.probe_input) {
    io::fail("the probe is tripped. Jog it clear, or check its cable.");
  }
}

std::string run_watched(machine::Controller& controller, const std::filesystem::path& program,
                        const std::function<void()>& watch) {
  const StopRequest stop_request;
  const machine::Status before = controller.status();
  std::string trouble;
  try {
    controller.start(program);
    controller.finish(machine::Controller::program_timeout, [&](const machine::Status& /*status*/) {
      if (StopRequest::made()) {
        io::fail("it was interrupted from the terminal");
      }
      watch();
    });
  } catch (const io::Error& error) {
    // Whatever went wrong, the machine must not go on probing with nobody reading the result.
    if (controller.status().activity != machine::Activity::idle) {
      controller.abort();
    }
    trouble = error.what();
    trouble.erase(trouble.find_last_not_of(". \n") + 1);
  }
  const std::string left_to_do = put_back(controller, before);
  return trouble + (trouble.empty() || left_to_do.empty() ? "" : ". ") + left_to_do;
}

Log run(machine::Controller& controller, const Plan& plan, const RunOptions& options) {
  validate(plan);
  const std::filesystem::path program = std::filesystem::absolute(options.program);
  WriteOptions writing{log_path(program)};
  if (options.resume) {
    Log kept = log_so_far(writing.log, plan);
    if (kept.complete) {
      return kept;
    }
    writing.first_station = kept.stations.size();
  }
  const machine::Status status = controller.status();
  require_ready(status);
  require_within_travel(plan, status);
  if (const std::vector<std::string> names = machine::instances(machine::volcomp_tables()); !names.empty()) {
    writing.volcomp = names.front();
  }
  auto next_look = std::chrono::steady_clock::now();
  const auto watch = [&] {
    if (options.progress && std::chrono::steady_clock::now() >= next_look) {
      options.progress(read_log(writing.log, plan).stations.size(), plan.stations.size());
      next_look = std::chrono::steady_clock::now() + std::chrono::milliseconds(500);
    }
  };
  constexpr int most_races = 10;
  for (int races = 0;; ++races) {
    io::write_atomic(program, write_program(plan, writing));
    if (writing.first_station == 0) {
      io::write_atomic(writing.log, "");
    }
    const std::string interruption = run_watched(controller, program, watch);
    Log log = read_log(writing.log, plan);
    if (log.failure.empty() && !interruption.empty()) {
      log.complete = false;
      log.failure = interruption;
    }
    if (races == most_races || !is_probing_race(log.failure) ||
        !prepare_repeat(controller.status(), plan, log, writing)) {
      require_complete(log, plan);
      return log;
    }
  }
}

}  // namespace trammel::cycles
