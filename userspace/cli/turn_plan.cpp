#include <algorithm>

#include "cli/turn_options.h"
#include "io/file.h"
#include "io/text.h"
#include "turning/report.h"
#include "turning/scan_program.h"

namespace trammel::cli {
namespace {

class TurnPlan : public Command {
  void declare(Options& options) override {
    turning::ScanSettings& settings = options_.settings;
    turning::Gauge& gauge = settings.gauge;
    finishing_.declare(options, "The finishing program, or a .csv with z,diameter[,corner_radius]",
                       "--cutting-tool");
    options.add("-o,--output", output_, "The scan program").required().output();
    options.add("--allowance", allowance_, "What is still on each side of the part when it is scanned")
        .length()
        .between(0, 20);
    options.add("--allowance-along", along_, "Whether that is normal to the surface, or an X offset")
        .one_of({"normal", "x"});
    options.add("--zero", zero_, "A place of known diameter, on which to zero the gauge")
        .length()
        .shown_as("Z,DIAMETER");
    options.add("--tool", settings.tool, "The gauge's tool number; without it, load the gauge first")
        .between(1, 99999);
    options.add("--mode", mode_, "Slide and read, stop and read, or touch with a probe")
        .one_of(turning::scan_mode_names);
    options.add("--ball", gauge.ball, "Diameter of the ball").length().between(0.1, 50);
    options.add("--cone-angle", cone_degrees_, "Full angle of the cone behind the ball, degrees")
        .between(1, 175);
    options.add("--body", gauge.body, "Width of the gauge's body").length().between(0.1, 200);
    options.add("--direction", direction_degrees_, "Degrees that the body leans from radial, towards +Z")
        .between(-45, 45);
    options.add("--reach", gauge.reach, "In a bore: from the ball's centre to the bar")
        .length()
        .between(0.1, 200);
    options.add("--bar", gauge.bar, "In a bore: diameter of the bar").length().between(0.1, 200);
    options.add("--preload", settings.preload, "How far the plunger is pressed in").length().between(0.02, 5);
    options.add("--clearance", options_.clearance, "Around the gauge's body").length().between(0.02, 20);
    options.add("--stock-diameter", options_.stock_diameter, "Rapids clear this too")
        .length()
        .between(0.1, 5000);
    options.add("--z-range", z_range_, "Scan only this stretch").length().shown_as("Z0,Z1");
    options.add("--feed", settings.feed, "While scanning").length().between(1, 10'000);
    options.add("--spacing", settings.spacing, "Between stops or touches")
        .length()
        .between(turning::min_spacing, 1000);
    options.add("--dwell", settings.dwell, "Seconds at a stop; at least twice what a reading takes")
        .between(0.05, 30);
    options.report(report_);
  }

  int run(Context& context) override {
    complete_options(context);
    const turning::Profile profile = read_profile(context);
    const turning::Planned planned = turning::plan_scan(profile, options_);
    const std::string text = turning::write_scan_program(
        {planned.plan, std::filesystem::absolute(output_).lexically_normal().replace_extension(".log")});
    if (!finishing_.ini.empty() && planned.plan.settings.mode != turning::ScanMode::probe) {
      context.warn(gcode::travel_warnings(
          gcode::parse_program(text, output_.string(), {gcode::read_machine(finishing_.ini)})));
    }
    io::write_atomic(output_, text);
    context.warn(profile.notes);
    context.warn(planned.notes);
    if (!report_.empty()) {
      report::Page page("Scan plan", profile.name);
      page.warnings(planned.notes).figure(turning::draw_plan(profile.outline, planned.plan));
      turning::add_unreached(page, planned.unreached);
      page.write(report_);
    }
    context.print(summary(planned));
    return 0;
  }

  void complete_options(const Context& context) {
    turning::ScanSettings& settings = options_.settings;
    settings.gauge.cone_angle = cone_degrees_ * io::radians_per_degree;
    settings.gauge.direction = direction_degrees_ * io::radians_per_degree;
    settings.mode = static_cast<turning::ScanMode>(std::ranges::find(turning::scan_mode_names, mode_) -
                                                   turning::scan_mode_names.begin());
    settings.allowance = allowance_.value_or(0);
    settings.allowance_along_x = along_ == "x";
    if ((!zero_.empty() &&
         (zero_.size() != 2 || zero_[1] <= 0 || zero_[1] > 5000 || std::abs(zero_[0]) > 1e5))) {
      throw UsageError("--zero takes a Z and a diameter, such as -8,56.002");
    }
    if (!z_range_.empty() && (z_range_.size() != 2 || z_range_[0] == z_range_[1])) {
      throw UsageError("--z-range takes two different values of Z, such as 0,-60");
    }
    if (!z_range_.empty()) {
      options_.z_range = {std::min(z_range_[0], z_range_[1]), std::max(z_range_[0], z_range_[1])};
    }
    if (zero_.empty()) {
      context.warn("without --zero, the diameters are only as good as the gauge's tool offset");
    } else {
      options_.zero = {zero_[0], zero_[1]};
    }
    if (!allowance_) {
      context.warn("without --allowance, the part must be at its finished size when it is scanned");
    }
  }

  [[nodiscard]] turning::Profile read_profile(const Context& context) const {
    const std::string extension = io::lower(finishing_.file.extension().string());
    if (extension != ".csv" && extension != ".tsv") {
      return turning::profile_of(finishing_.read(context), finishing_.choice());
    }
    turning::Profile profile = turning::profile_of(io::Csv::read(finishing_.file, {"z"}, context.units()),
                                                   finishing_.side == "inside");
    profile.modes.inches = context.units() == io::Units::Inch;
    return profile;
  }

  [[nodiscard]] Summary summary(const turning::Planned& planned) const {
    const turning::Side& side = planned.plan.side;
    std::vector<Summary> spans;
    for (const turning::Span& span : planned.plan.spans) {
      spans.emplace_back()
          .length("from_z", span.from.z)
          .length("to_z", span.to.z)
          .length("from_diameter", 2 * side.radius(span.from.h))
          .length("to_diameter", 2 * side.radius(span.to.h));
    }
    std::vector<Summary> unreached;
    for (const turning::Unreached& part : planned.unreached) {
      unreached.emplace_back()
          .count("line", static_cast<std::size_t>(part.line))
          .length("from_z", part.z.high)
          .length("to_z", part.z.low)
          .text("why", part.reason);
    }
    Summary summary;
    summary.text("program", output_.string()).text("side", side.name());
    if (planned.plan.settings.mode != turning::ScanMode::probe) {
      summary.duration("scanning_time", turning::scan_seconds(planned.plan));
    }
    return summary.table("spans", std::move(spans)).table("unreached", std::move(unreached));
  }

  FinishingOptions finishing_;
  turning::PlanOptions options_;
  Path output_;
  Path report_;
  std::optional<double> allowance_;
  std::string along_ = "normal";
  std::string mode_ = "continuous";
  std::vector<double> zero_;
  std::vector<double> z_range_;
  double cone_degrees_ = 89;
  double direction_degrees_ = 0;
};

const Register<TurnPlan> turn_plan_command{"turn plan",
                                           "Write a program that scans a turned part with a gauge"};

}  // namespace
}  // namespace trammel::cli
