#include <array>
#include <cstdio>
#include <numbers>

#include "cli/probe_options.h"
#include "cycles/run.h"
#include "io/error.h"
#include "io/file.h"
#include "machine/hal_client.h"
#include "probe/report.h"
#include "probe/table.h"

namespace trammel::cli {
namespace {

class ProbeCalibrate : public Command {
  void declare(Options& options) override {
    site_.declare(options);
    options.add("-o,--output", output_, "The map; its touches, cycle and report go beside it").output();
    options.add("--meridians", pattern_.meridians, "Azimuths to touch").between(7, 120);
    options.add("--rings", pattern_.rings, "Tilts to touch, besides straight down").between(2, 18);
    options.add("--second-feed", pattern_.second_feed, "To measure the delay; 0 leaves it out")
        .length()
        .between(0, 1000);
    options.add("--margin", margin_, "From the surface, where each touch starts").length().between(0.05, 5);
    options.add("--max-scatter", fitting_.max_scatter, "Refuse touches that scatter more")
        .length()
        .positive();
    options.add("--half-turn", half_turn_, "Also find the ball's offset, with the spindle turned by hand");
    options.add("--no-load", no_load_, "Only write the map");
    probing_.declare(options);
    options.report(report_);
  }

  int run(Context& context) override {
    machine::Controller controller;
    const machine::Status status = controller.status();
    const probe::Search search = site_.search(status);
    cycles::require_ready(status);
    require_probe_in_spindle(status, "probe-tool");
    if (!no_load_ && !lobecomp_is_loaded()) {
      io::fail("{} is not loaded. `trammel setup` adds it; or pass --no-load.", lobecomp_instance);
    }
    settings_ = probing_.settings(&status);
    pattern_.slow_feed = settings_.slow_feed;
    const probe::Prober prober = prober_on(controller, beside("-cycle.ngc"), context);

    const probe::Site site = probe::locate(search, settings_, prober);
    probe::Touches touches{beside("-touches.csv").string()};
    touch(site, probe::calibration_sweeps(site.gauge.kind, pattern_), spindle_angle(), prober, touches);
    if (half_turn_) {
      touch_half_turned(search, site, prober, context, touches);
    }
    io::write_atomic(touches.name, probe::format_touches(touches.all, context.units()));

    fitting_.gauge = site.gauge;
    fitting_.drop_strays = false;
    fitting_.servo_period = lobecomp_pin("servo-period", fitting_.servo_period);
    const probe::Fit fit = probe::fit_map(touches, fitting_);
    context.warn(fit.warnings);
    const std::string text = probe::format_model({site.gauge, fit.centre, site.stem, status.tool, fit.edge});
    io::write_atomic(output_, text);
    const Path report = report_.empty() ? beside(".html") : report_;
    probe::fit_report(fit, site.gauge).write(report);
    if (!no_load_) {
      machine::load_table(probe::lobecomp_tables(), text, std::filesystem::absolute(output_).string(),
                          lobecomp_instance);
      warn_of_use(status, context);
    }
    context.print(summary_of(fit)
                      .text("map", output_.string())
                      .text("report", report.string())
                      .flag("loaded", !no_load_));
    return 0;
  }

  [[nodiscard]] Path beside(const std::string& ending) const {
    return output_.parent_path() / (output_.stem().string() + ending);
  }

  static double lobecomp_pin(const std::string& name, double otherwise) {
    const machine::HalClient hal;
    const std::string pin = fmt::format("{}.{}", lobecomp_instance, name);
    return hal.has(pin) ? hal.get(pin) : otherwise;
  }

  static double spindle_angle() {
    return lobecomp_pin("spindle-angle", 0) * lobecomp_pin("spindle-angle-scale", 1) * io::radians_per_degree;
  }

  void touch(const probe::Site& site, const std::vector<probe::Sweep>& sweeps, double angle,
             const probe::Prober& prober, probe::Touches& touches) const {
    cycles::Settings settings = settings_;
    settings.fast_feed = 0;  // the gauge's place is known well enough
    const cycles::Plan plan = probe::plan_for("calibrate the probe", site, sweeps, settings, margin_);
    const auto lines_before = static_cast<int>(touches.all.size());
    for (probe::Touch made : probe::touches_of(plan, prober(plan), probe::Reading::raw)) {
      made.angle = angle;
      made.line += lines_before;
      touches.all.push_back(made);
    }
  }

  void touch_half_turned(probe::Search search, const probe::Site& site, const probe::Prober& prober,
                         const Context& context, probe::Touches& touches) const {
    const double before = spindle_angle();
    context.note("Turn the spindle by half a turn, then press Enter.");
    if (std::array<char, 256> line{}; std::fgets(line.data(), line.size(), stdin) == nullptr) {
      io::fail("the input ended before the spindle was turned");
    }
    const double angle = spindle_angle() != before ? spindle_angle() : before + std::numbers::pi;
    search.centre = site.centre;
    search.safe_height =
        site.clearance +
        (site.gauge.kind == probe::Gauge::Kind::ring ? 0 : 2 * probe::search_range(site.gauge));
    touch(probe::locate(search, settings_, prober), probe::check_sweeps(site.gauge.kind), angle, prober,
          touches);
    context.note("Turn the spindle back, unless lobecomp's spindle-angle pin follows it.");
  }

  static void warn_of_use(const machine::Status& status, const Context& context) {
    const double largest = lobecomp_pin("largest-correction", 0);
    for (std::size_t joint = 0; joint < status.joints.size(); ++joint) {
      const double limit = lobecomp_pin(fmt::format("joint.{}.f-error-lim", joint), 2 * largest);
      if (limit < 1.5 * largest) {
        context.warn(
            fmt::format("[JOINT_{}]MIN_FERROR is {:g}, and corrections reach {:.2g}, so some may be cut "
                        "short. Raise it.",
                        joint, limit, largest));
      }
    }
    if (status.tool == 0) {
      context.warn(
          "the map is for tool 0, so it also acts on a tool setter while no tool is selected. Give the "
          "probe a tool number.");
    }
  }

  SiteOptions site_;
  ProbingOptions probing_{{.slow_feed = probe::Pattern{}.slow_feed, .back_off = 0.3}};
  cycles::Settings settings_;
  probe::Pattern pattern_;
  probe::FitOptions fitting_;
  double margin_ = 0.15;
  bool half_turn_ = false;
  bool no_load_ = false;
  Path output_ = "probe.toml";
  Path report_;
};

const Register<ProbeCalibrate> probe_calibrate_command{
    "probe calibrate", "Map the probe on a sphere or in a ring, and load the map"};

}  // namespace
}  // namespace trammel::cli
