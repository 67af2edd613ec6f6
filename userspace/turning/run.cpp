#include "turning/run.h"

#include <algorithm>
#include <chrono>

#include "cycles/run.h"
#include "io/error.h"
#include "machine/gauge_recorder.h"

namespace trammel::turning {
namespace {

void start_recording(machine::GaugeRecorder& recorder, const ScanPlan& plan) {
  recorder.require_ready();
  recorder.start(plan.settings.dwell / 10, 0.05);
}

// The machine stands at the path's end, which gives the sum of all offsets. LinuxCNC's own report of the work
// offsets can be out of date after it starts.
Measured evaluate_in_work(const machine::Status& status, const ScanPlan& plan,
                          std::vector<rt::GaugeSample> samples) {
  const Vec3 offset = status.position - plan.side.work(gauge_path(plan).back().at);
  for (rt::GaugeSample& sample : samples) {
    sample.position -= offset;
  }
  return evaluate_scan(plan, samples);
}

Measured evaluate_log(const ScanProgram& program) {
  const cycles::Plan cycle = probing_cycle(program.plan);
  const cycles::Log log = cycles::read_log(program.log, cycle);
  cycles::require_complete(log, cycle);
  return evaluate_touches(program.plan, log);
}

// So that the log of an earlier part cannot pass for this one's.
void forget_log(const ScanProgram& program) {
  std::error_code error;
  if (std::filesystem::remove(program.log, error); error) {
    io::fail_at({program.log.string()}, "{}", error.message());
  }
}

}  // namespace

void begin_scan(const machine::Status& status, const ScanProgram& program, const std::string& gaugescan) {
  if (program.plan.settings.mode == ScanMode::probe) {
    forget_log(program);
    return;
  }
  machine::GaugeRecorder recorder(gaugescan, status.mm_per_unit);
  start_recording(recorder, program.plan);
}

Measured end_scan(const machine::Status& status, const ScanProgram& program, const std::string& gaugescan) {
  if (program.plan.settings.mode == ScanMode::probe) {
    return evaluate_log(program);
  }
  return evaluate_in_work(status, program.plan, machine::GaugeRecorder(gaugescan, status.mm_per_unit).stop());
}

Measured run_scan(machine::Controller& controller, const std::filesystem::path& file,
                  const ScanProgram& program, const std::string& gaugescan,
                  const std::function<void(double)>& progress) {
  machine::Status before = controller.status();
  before.spindle_speed = 0;  // the program stops it
  cycles::require_ready(before);
  if (program.plan.settings.mode == ScanMode::probe) {
    forget_log(program);
    if (const std::string interruption = cycles::run_watched(controller, file, [] {});
        !interruption.empty()) {
      io::fail("the scan did not finish: {}", interruption);
    }
    return evaluate_log(program);
  }
  machine::GaugeRecorder recorder(gaugescan, before.mm_per_unit);
  start_recording(recorder, program.plan);
  const auto began = std::chrono::steady_clock::now();
  const machine::Seconds expected{scan_seconds(program.plan)};
  const std::string interruption = cycles::run_watched(controller, file, [&] {
    recorder.poll();
    if (progress) {
      progress(std::min(1.0, (std::chrono::steady_clock::now() - began) / expected));
    }
  });
  if (!interruption.empty()) {
    recorder.disarm();
    io::fail("the scan did not finish: {}",
             recorder.overtravel()
                 ? "the gauge was pressed past its limit. Jog it clear, then check its tool "
                   "offset, the allowance, and the part for chips."
                 : interruption);
  }
  return evaluate_in_work(controller.status(), program.plan, recorder.stop());
}

}  // namespace trammel::turning
