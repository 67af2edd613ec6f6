#pragma once

// Thermal tracking on the running machine, for `thermal refresh` and the demo.

#include <optional>
#include <string>
#include <vector>

#include "cli/options.h"
#include "cycles/log.h"
#include "machine/controller.h"
#include "machine/hal_client.h"
#include "thermal/history.h"
#include "thermal/refresh.h"
#include "thermal/tracking_state.h"

namespace trammel::cli {

// A fixture file, and the files that are kept beside it under its name.
struct ThermalFiles {
  // With no path, thermal.toml beside the running machine's INI file.
  static ThermalFiles of(const Path& fixture);

  [[nodiscard]] Path history() const { return beside("-history.csv"); }
  [[nodiscard]] Path state() const { return beside("-state.toml"); }
  [[nodiscard]] Path cycle() const { return beside("-cycle.ngc"); }
  [[nodiscard]] Path beside(const char* ending) const {
    return fixture.parent_path() / (fixture.stem().string() + ending);
  }

  Path fixture;
};

Option& add_fixture_option(Options& options, Path& fixture);
Option& add_history_option(Options& options, Path& history);
Path history_file(const Path& given);  // with none, that of the running machine

// The interpreter's parameter file, and the record of touch-offs that `thermal watch` keeps beside it.
Path parameter_file(const machine::Status& status);
Path touch_off_file(const machine::Status& status);
thermal::WorkOffsets saved_work_offsets(const machine::Status& status);

// volcomp's table; a perfect machine if it has none.
model::MachineModel model_in_force();
// Puts `layer` in force on top of the geometric terms that are.
void load_thermal_layer(const model::Thermal& layer);

struct SensorReadings {
  thermal::Temperatures used;     // what drives the terms now, frozen or not
  thermal::Temperatures working;  // the same, without the frozen ones
};
SensorReadings read_sensors(const machine::HalClient& hal, const std::string& instance);

struct RefreshOutcome {
  bool baseline = false;
  thermal::Refreshed result;
  std::vector<thermal::OffsetMove> moves;  // for the caller to make
  std::vector<std::string> warnings;
};

// One refresh. Whatever can be refused before the probe moves is refused on construction.
class ThermalSession {
 public:
  ThermalSession(machine::Controller& controller, ThermalFiles files, const cycles::Settings& settings,
                 bool new_baseline);

  [[nodiscard]] const thermal::RefreshCycle& cycle() const { return cycle_; }
  [[nodiscard]] const std::string& instance() const { return instance_; }
  [[nodiscard]] const thermal::History& history() const { return history_; }
  void set_max_jump(double mm) { fixture_.max_jump = mm; }

  // Runs the cycle, finishes, and moves the work offsets.
  RefreshOutcome run(double time);
  // From the log of a cycle that ran elsewhere. It sends LinuxCNC no command.
  RefreshOutcome finish(const cycles::Log& log, double time);

 private:
  [[nodiscard]] thermal::BaselineConditions conditions(int tool) const;
  void plan_offset_moves(const rt::ThermalTerms& correction, thermal::OffsetsAt& now,
                         RefreshOutcome& outcome);

  machine::Controller& controller_;
  machine::HalClient hal_;
  ThermalFiles files_;
  thermal::Fixture fixture_;
  thermal::RefreshCycle cycle_;
  std::string instance_;
  thermal::History history_;
  std::optional<thermal::TrackingState> state_;
};

}  // namespace trammel::cli
