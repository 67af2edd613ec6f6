#include "linearize/linearize.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/command.h"
#include "gcode/program.h"
#include "io/file.h"
#include "io/number.h"
#include "io/text.h"
#include "linearize/configuration.h"
#include "linearize/report.h"
#include "machine/controller.h"
#include "machine/hal_client.h"

namespace trammel::cli {
namespace {

class Linearize : public Command {
  void declare(Options& options) override {
    options.add("IN", input_, "Tool-centre-point G-code, or APT cutter locations").required().input();
    options
        .add("-o,--output", output_, "Joint-space G-code; by default to standard output, as for a [FILTER]")
        .output();
    options.add("--kins", kinematics_, "One of " + linearize::mechanism_names());
    options.add("--tolerance", tolerance_, "How far the tip may leave a cut")
        .length()
        .between(linearize::least_tolerance, 1e3);
    for (std::size_t index = 0; index < values_.size(); ++index) {
      options
          .add(fmt::format("--{}", linearize::dimensions[index].pin), values_[index],
               "As the pin of LinuxCNC's module")
          .length()
          .between(-1e6, 1e6);
    }
    options.add("--reverse", reversed_, "Rotaries that turn the other way than in that module")
        .shown_as("LETTERS");
    options.add("--ini", ini_, "Take kinematics, offsets, tools and limits from this machine").input();
    options.add("--running", running_,
                "The same from the running machine, with the present values of its pins");
    options.add("--limit", limits_, "Travel of a rotary in degrees, and its top speed in degrees a second")
        .shown_as("AXIS:MIN:MAX[:SPEED]");
    options.add("--rapid-tolerance", rapid_tolerance_, "How far the tip may leave a rapid; by default 0.1 mm")
        .length()
        .between(linearize::least_tolerance, 1e6);
    options
        .add("--axis-tolerance", axis_tolerance_,
             "Degrees by which the tool axis may stray between cutter locations")
        .between(0.01, 90);
    options.add("--blend", blend_, "What G64 blending may add at the tip; by default the tolerance")
        .length()
        .between(1e-6, 1e3);
    options.add("--method", method_, "How to space the new blocks")
        .one_of({linearize::method_names.begin(), linearize::method_names.end()});
    options.add("--no-cutcom", no_cutcom_, "Leave out the CUTCOM records of cutter locations");
    options.add("--check", check_, "Only measure how far the tip would stray with no new blocks");
    options.add("--joint-space", joint_space_, "With --check: the program holds joint positions");
    options.report(report_);
  }

  int run(Context& context) override {
    if (check_ ? !output_.empty() : joint_space_) {
      throw UsageError(check_ ? "--check writes no program: leave out -o"
                              : "--joint-space goes with --check");
    }
    if (!check_ && output_.empty() && context.json()) {
      throw UsageError("--json needs -o, as the program would go to standard output too");
    }
    linearize::Settings settings = make_settings(context);
    settings.progress = [&](double fraction) { context.progress("Linearizing", fraction); };
    const linearize::Result result =
        linearize::linearize(io::read_bytes(input_, gcode::max_program_bytes), input_.string(), settings);
    context.warn(result.warnings);
    if (!report_.empty()) {
      report::Page page("5-axis linearization", fmt::format("{} on {}", input_.filename().string(),
                                                            settings.kinematics.description()));
      add_linearization(page, result, settings);
      page.write(report_);
    }
    if (!check_ && output_.empty()) {
      context.write(result.text);
      return 0;
    }
    if (!check_) {
      io::write_atomic(output_, result.text);
    }
    context.print(summarise(result, settings));
    return 0;
  }

  [[nodiscard]] linearize::Configuration read_machine(linearize::Settings& settings) const {
    if (!running_) {
      settings.machine = ini_.empty() ? gcode::Machine{} : gcode::read_machine(ini_);
      return ini_.empty() ? linearize::Configuration{} : linearize::read_configuration(io::Ini::read(ini_));
    }
    const machine::Status status = machine::Controller().status();
    const machine::HalClient hal;
    const Path ini = ini_.empty() ? status.ini : ini_;
    settings.machine = gcode::read_machine(ini);
    return linearize::read_configuration(io::Ini::read(ini), [&](const std::string& pin) {
      // A pivot length that another component computes includes the tool in the spindle.
      const double tool = pin.ends_with("pivot-length") && hal.has(pin) && hal.linked(pin)
                              ? status.tool_offset.z / status.mm_per_unit
                              : 0;
      return hal.has(pin) ? std::optional(hal.get(pin) - tool) : std::nullopt;
    });
  }

  [[nodiscard]] linearize::Settings make_settings(const Context& context) const {
    linearize::Settings settings;
    const linearize::Configuration found = read_machine(settings);
    settings.kinematics = make_kinematics(found, context);
    const std::optional<double> tolerance = tolerance_ ? tolerance_ : found.tolerance;
    if (!check_ && !(tolerance >= linearize::least_tolerance)) {
      throw UsageError(
          "--tolerance is required, unless the INI file has a [LINEARIZE]TOLERANCE of at least 0.0001 mm");
    }
    settings.tolerance = std::max(tolerance.value_or(settings.tolerance), linearize::least_tolerance);
    settings.rapid_tolerance =
        rapid_tolerance_.value_or(std::max(settings.rapid_tolerance, settings.tolerance));
    settings.blend_tolerance = blend_.value_or(settings.tolerance);
    if (axis_tolerance_) {
      settings.axis_tolerance = *axis_tolerance_ * io::radians_per_degree;
    }
    settings.method = static_cast<linearize::Method>(std::ranges::find(linearize::method_names, method_) -
                                                     linearize::method_names.begin());
    settings.cutter_compensation = !no_cutcom_;
    settings.starts_in_tcp =
        found.runs_module ? found.starts_in_tcp : settings.kinematics.mechanism->tilts_head;
    settings.selects_identity = found.has_switch;
    if (found.starts_in_tcp && !found.has_switch && !check_) {
      context.warn(
          "this machine runs five-axis kinematics and has no M429: switch it to identity kinematics for the "
          "result");
    }
    settings.check_only = check_;
    settings.joint_space = joint_space_;
    settings.compare_methods = !report_.empty();
    settings.subroutine_folder = absolute(input_).parent_path();
    for (const std::string& limit : limits_) {
      set_limit(limit, settings);
    }
    return settings;
  }

  [[nodiscard]] linearize::Kinematics make_kinematics(const linearize::Configuration& found,
                                                      const Context& context) const {
    linearize::Kinematics kinematics{kinematics_.empty() ? found.mechanism
                                                         : linearize::find_mechanism(kinematics_)};
    if (kinematics.mechanism == nullptr) {
      throw UsageError(
          fmt::format("--kins must be one of {}{}", linearize::mechanism_names(),
                      kinematics_.empty() ? ", unless --ini names it" : ", not " + io::excerpt(kinematics_)));
    }
    for (std::size_t index = 0; index < values_.size(); ++index) {
      const linearize::Dimension& dimension = linearize::dimensions[index];
      const std::optional<double> value = values_[index] ? values_[index] : found.values[index];
      if (!uses(*kinematics.mechanism, dimension)) {
        if (values_[index].value_or(0) != 0) {
          context.warn(fmt::format("--{} has no effect on {}", dimension.pin, kinematics.mechanism->name));
        }
      } else if (value) {
        dimension.of(kinematics.geometry) = *value;
      } else if (found.computed[index]) {
        throw UsageError(fmt::format("the machine works out its {0} while it runs: pass --{0}, or --running",
                                     dimension.pin));
      }
    }
    for (const char letter :
         io::replaced(io::upper(reversed_.empty() ? found.reversed : reversed_), ",", "")) {
      kinematics.reversed |= gcode::axis_bit(rotary_named(letter, kinematics));
    }
    return kinematics;
  }

  static std::size_t rotary_named(char letter, const linearize::Kinematics& kinematics) {
    const std::size_t axis = gcode::axis_letters.find(letter);
    if (axis == std::string_view::npos || !gcode::has_axis(kinematics.rotaries(), axis)) {
      throw UsageError(
          fmt::format("{} is no rotary of {}", io::excerpt({&letter, 1}), kinematics.mechanism->name));
    }
    return axis;
  }

  static void set_limit(const std::string& text, linearize::Settings& settings) {
    const auto fields = io::split(text, ':');
    std::vector<double> numbers;
    for (std::size_t index = 1; index < fields.size(); ++index) {
      numbers.push_back(io::parse_number(fields[index]).value_or(NAN) * io::radians_per_degree);
    }
    const bool has_speed = numbers.size() == 3;
    if (fields[0].size() != 1 || (numbers.size() != 2 && !has_speed) || !(numbers[0] < numbers[1]) ||
        (has_speed && !(numbers[2] > 0))) {
      throw UsageError(fmt::format("--limit reads like A:-100:50, or C:-360:360:90 with a speed, not {}",
                                   io::excerpt(text)));
    }
    gcode::AxisLimits& limits =
        settings.machine.limits[rotary_named(io::upper(fields[0])[0], settings.kinematics)];
    limits.min = numbers[0];
    limits.max = numbers[1];
    limits.max_velocity = has_speed ? numbers[2] : limits.max_velocity;
  }

  [[nodiscard]] Summary summarise(const linearize::Result& result,
                                  const linearize::Settings& settings) const {
    using linearize::BlockResult;
    const BlockResult worst = result.worst(&BlockResult::before);
    const auto over = std::ranges::count_if(
        result.blocks, [&](const BlockResult& block) { return block.before > settings.tolerance; });
    Summary summary;
    summary.text("kinematics", settings.kinematics.description())
        .error("tolerance", settings.tolerance)
        .error(check_ ? "deviation" : "deviation_before", worst.before)
        .count("worst_line", static_cast<std::size_t>(worst.line))
        .count("blocks_out_of_tolerance", static_cast<std::size_t>(over))
        .count(check_ ? "feed_blocks" : "feed_blocks_before", result.blocks.size());
    if (check_) {
      return summary.count("feed_blocks_needed", result.feed_blocks);
    }
    summary.count("feed_blocks_after", result.feed_blocks)
        .error("deviation_after", result.worst(&BlockResult::after).after)
        .duration("cutting_time", 60 * result.minutes);
    if (result.limited_minutes > result.minutes) {
      summary.duration("cutting_time_at_joint_limits", 60 * result.limited_minutes);
    }
    return summary;
  }

  Path input_;
  Path output_;
  Path ini_;
  Path report_;
  std::string kinematics_;
  std::string reversed_;
  std::string method_{linearize::method_names[0]};
  std::array<std::optional<double>, linearize::dimensions.size()> values_;
  std::vector<std::string> limits_;
  std::optional<double> tolerance_;
  std::optional<double> rapid_tolerance_;
  std::optional<double> axis_tolerance_;
  std::optional<double> blend_;
  bool running_ = false;
  bool no_cutcom_ = false;
  bool check_ = false;
  bool joint_space_ = false;
};

const Register<Linearize> linearize_command{
    "linearize", "Turn a five-axis tool path into joint-space G-code, within a tolerance"};

}  // namespace
}  // namespace trammel::cli
