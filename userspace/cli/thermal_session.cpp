#include "cli/thermal_session.h"

#include <cmath>

#include "cycles/run.h"
#include "io/file.h"
#include "io/ini.h"
#include "io/paths.h"
#include "io/text.h"
#include "machine/volcomp_table.h"
#include "model/machine_file.h"

namespace trammel::cli {
namespace {

machine::TableState table_to_build_on() {
  machine::TableState state = machine::table_state(machine::volcomp_tables());
  if (state.in_force != state.current.id) {
    io::fail(
        "the stored table is not in force, and a thermal layer would replace it. Run `trammel load "
        "--restore`");
  }
  return state;
}

}  // namespace

ThermalFiles ThermalFiles::of(const Path& fixture) {
  if (!fixture.empty()) {
    return {fixture};
  }
  const Path usual = machine::Controller().status().ini.parent_path() / "thermal.toml";
  if (!std::filesystem::exists(usual)) {
    io::fail_at({usual.string()}, "there is no such file. Copy {} there and describe what is on your table",
                (io::data_dir() / "configs/thermal.toml").string());
  }
  return {usual};
}

Option& add_fixture_option(Options& options, Path& fixture) {
  return options.add("FIXTURE", fixture, "What is on the table; by default thermal.toml beside the INI file")
      .input();
}

Option& add_history_option(Options& options, Path& history) {
  return options.add("HISTORY", history, "By default thermal-history.csv beside the INI file").input();
}

Path history_file(const Path& given) { return given.empty() ? ThermalFiles::of({}).history() : given; }

Path parameter_file(const machine::Status& status) {
  const io::Ini ini = io::Ini::read(status.ini);
  return ini.path("RS274NGC", "PARAMETER_FILE").value_or(ini.folder() / "rs274ngc.var");
}

Path touch_off_file(const machine::Status& status) { return parameter_file(status).concat(".touched"); }

thermal::WorkOffsets saved_work_offsets(const machine::Status& status) {
  return thermal::parse_work_offsets(io::read_text(parameter_file(status)), status.mm_per_unit);
}

model::MachineModel model_in_force() {
  const std::optional<std::string> text = machine::table_in_force(machine::volcomp_tables());
  return text ? model::parse_machine(*text, "the table in force") : model::MachineModel{};
}

void load_thermal_layer(const model::Thermal& layer) {
  constexpr std::string_view mark = "thermal layer";
  model::MachineModel model = model_in_force();
  model.thermal = layer;
  const std::string base = table_to_build_on().current.source;
  machine::load_table(
      machine::volcomp_tables(), model::format_machine(model),
      base.starts_with(mark) ? base : std::string(mark) + (base.empty() ? "" : " on " + base));
}

SensorReadings read_sensors(const machine::HalClient& hal, const std::string& instance) {
  SensorReadings readings;
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    const std::string pin = fmt::format("{}.temperature-{}", instance, input);
    const double used = hal.get(pin + "-used");
    if (!hal.get_bit(pin + "-fault")) {
      readings.working[input] = readings.used[input] = used;
    } else if (used != 0) {  // it is zero until the first good reading
      readings.used[input] = used;
    }
  }
  return readings;
}

ThermalSession::ThermalSession(machine::Controller& controller, ThermalFiles files,
                               const cycles::Settings& settings, bool new_baseline)
    : controller_(controller),
      files_(std::move(files)),
      fixture_(thermal::read_fixture(files_.fixture)),
      cycle_(thermal::refresh_cycle(fixture_, settings)),
      instance_(table_to_build_on().instance),
      history_(thermal::read_history_to_extend(files_.history())) {
  if (!new_baseline && std::filesystem::exists(files_.state())) {
    state_ = thermal::read_state(files_.state());
    thermal::require_same(state_->conditions, conditions(controller_.status().tool));
  }
}

thermal::BaselineConditions ThermalSession::conditions(int tool) const {
  return {cycles::fingerprint(cycle_.plan), tool, cycle_.plan.settings.slow_feed};
}

RefreshOutcome ThermalSession::run(double time) {
  RefreshOutcome outcome = finish(cycles::run(controller_, cycle_.plan, {files_.cycle()}), time);
  std::vector<std::string> lines;
  std::ranges::transform(outcome.moves, std::back_inserter(lines), thermal::gcode_of);
  try {
    for (const std::string& line : lines) {
      controller_.mdi(line);
    }
  } catch (const io::Error& error) {
    io::fail("{}\nThe new terms are in force, but the work offsets have not followed them. Enter:\n  {}",
             error.what(), io::join(lines, "\n  "));
  }
  return outcome;
}

RefreshOutcome ThermalSession::finish(const cycles::Log& log, double time) {
  const thermal::Readings readings = thermal::readings_from(log, cycle_.plan);
  const SensorReadings sensors = read_sensors(hal_, instance_);
  model::Thermal layer = model_in_force().thermal.value_or(model::Thermal{});
  const rt::ThermalTerms in_force = thermal::terms_in_force(layer, sensors.used, cycle_.origin);
  thermal::OffsetsAt now{time, saved_work_offsets(controller_.status())};

  RefreshOutcome outcome{!state_, {in_force, {}}, {}, {}};
  thermal::TrackingState next;
  if (state_) {
    next = *state_;
    outcome.result = thermal::refresh(cycle_, next.baseline, readings, in_force, fixture_.max_jump);
    plan_offset_moves(outcome.result.terms + in_force * -1, now, outcome);
  } else {
    next = {conditions(log.tool), thermal::baseline_from(cycle_, readings, in_force), {}};
  }
  next.last = now;
  layer.origin = cycle_.origin;
  layer.terms = outcome.result.terms;
  layer.uncertainty = outcome.result.uncertainty;
  thermal::refer_sensors(layer, sensors.working, next.parked);
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    if (sensors.used[input] && !sensors.working[input]) {
      outcome.warnings.push_back(
          fmt::format("temperature {} is frozen. It drives nothing until a refresh finds it working", input));
    }
  }

  // The history goes first: it is true whatever follows, and a full disk then changes nothing else.
  history_.push_back(
      {time, outcome.baseline, cycle_.origin, layer.terms, outcome.result.jump, sensors.working});
  io::write_atomic(files_.history(), thermal::format_history(history_));
  load_thermal_layer(layer);
  io::write_atomic(files_.state(), thermal::format_state(next));
  controller_.wait_until([this](const machine::Status&) { return hal_.get_bit(instance_ + ".settled"); },
                         "the new terms to blend in");
  return outcome;
}

void ThermalSession::plan_offset_moves(const rt::ThermalTerms& correction, thermal::OffsetsAt& now,
                                       RefreshOutcome& outcome) {
  constexpr double worth_a_warning = 0.002;  // mm
  if (!hal_.get_bit(instance_ + ".active")) {
    outcome.warnings.push_back(instance_ +
                               " is not active, so the new terms have no effect yet. See `trammel status`");
    return;
  }
  if (!fixture_.move_work_offsets || !state_) {
    return;
  }
  const std::vector<thermal::TouchOff> record =
      thermal::read_touch_offs(touch_off_file(controller_.status()));
  for (const thermal::OffsetMove& move :
       thermal::offset_moves(state_->last, now, record, correction, cycle_.origin)) {
    if (move.timed) {
      outcome.moves.push_back(move);
      now.offsets[move.system][move.axis] = move.value;
    } else if (std::abs(move.shift) > worth_a_warning) {
      outcome.warnings.push_back(
          fmt::format("{} {} was set since the last refresh, but `trammel thermal watch` was not running to "
                      "see when. If it was "
                      "touched off just now, it is {:.1f} µm out: type {}",
                      thermal::work_system_names[move.system], "XYZ"[move.axis], std::abs(move.shift) * 1e3,
                      thermal::gcode_of(move)));
    }
  }
}

}  // namespace trammel::cli
