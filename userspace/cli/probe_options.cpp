#include "cli/probe_options.h"

#include <algorithm>

#include "cycles/run.h"
#include "io/error.h"
#include "io/ini.h"
#include "machine/hal_client.h"
#include "numeric/statistics.h"
#include "probe/table.h"

namespace trammel::cli {

void GaugeOptions::declare(Options& options) {
  options.add("--sphere", sphere_, "Diameter of the reference sphere").length().between(0.5, 1000);
  options.add("--ring", ring_, "Or the bore of a ring gauge, for X and Y only").length().between(0.5, 1000);
  options.add("--ball", ball_, "Diameter of the stylus ball").length().between(0.05, 100);
}

probe::Gauge GaugeOptions::gauge(const std::optional<probe::Gauge>& known) const {
  if ((sphere_ && ring_) || (!names_a_gauge() && !known)) {
    throw UsageError("give one of --sphere and --ring");
  }
  if (!ball_ && !known) {
    throw UsageError("--ball is required");
  }
  probe::Gauge gauge = known.value_or(probe::Gauge{});
  gauge.ball = ball_.value_or(gauge.ball);
  if (names_a_gauge()) {
    gauge.kind = ring_ ? probe::Gauge::Kind::ring : probe::Gauge::Kind::sphere;
    gauge.diameter = ring_ ? *ring_ : *sphere_;
  }
  if (gauge.contact_radius() <= 0) {
    throw UsageError(
        fmt::format("a {:g} mm ball does not fit into a {:g} mm ring", gauge.ball, gauge.diameter));
  }
  return gauge;
}

void SiteOptions::declare(Options& options) {
  gauge_.declare(options);
  options.add("--at", at_, "Rough G53 position with the stylus ball at the gauge's centre").length();
  options.add("--clearance", clearance_, "G53 Z at which to travel there; by default the top").length();
  options.add("--stem", stem_, "Direction from the sphere along its stem; by default 0,0,-1");
  options.add("--stem-diameter", stem_diameter_, "By default half the sphere's").length().positive();
}

probe::Search SiteOptions::search(const machine::Status& status,
                                  const std::optional<probe::Model>& known) const {
  probe::Search search{gauge_.gauge(known ? std::optional(known->gauge) : std::nullopt)};
  if (known && !gauge_.names_a_gauge()) {
    search.centre = known->centre;
    search.stem = known->stem;
  }
  search.here = status.position;
  search.centre = at_ ? at_ : search.centre;
  search.stem = {stem_.value_or(search.stem.direction), stem_diameter_.value_or(search.stem.diameter)};
  constexpr double below_limit = 0.1;  // mm
  const std::optional<double> top = io::Ini::read(status.ini).number("AXIS_Z", "MAX_LIMIT");
  search.safe_height = clearance_.value_or(top ? *top * status.mm_per_unit - below_limit : status.position.z);
  return search;
}

bool lobecomp_is_loaded() {
  const std::vector<std::string> names = machine::instances(probe::lobecomp_tables());
  return std::ranges::find(names, lobecomp_instance) != names.end();
}

std::optional<probe::Model> probe_map_in_force() {
  const std::optional<std::string> text =
      lobecomp_is_loaded() ? machine::table_in_force(probe::lobecomp_tables(), lobecomp_instance)
                           : std::nullopt;
  return text ? std::optional(probe::parse_model(*text, "the map in force")) : std::nullopt;
}

void require_probe_in_spindle(const machine::Status& status, const char* tool_pin) {
  const std::string pin = fmt::format("{}.{}", lobecomp_instance, tool_pin);
  const machine::HalClient hal;
  if (const double tool = hal.has(pin) ? hal.get(pin) : -1; tool >= 0 && tool != status.tool) {
    io::fail(
        "tool {0} is in the spindle, and the probe is tool {1}. Put it in with T{1} M6, or set "
        "{2}.probe-tool.",
        status.tool, tool, lobecomp_instance);
  }
}

probe::Prober prober_on(machine::Controller& controller, const Path& program, const Context& context) {
  return [&controller, program, &context](const cycles::Plan& plan) {
    const auto progress = [&](std::size_t done, std::size_t total) {
      context.progress(plan.title, static_cast<double>(done) / static_cast<double>(total));
    };
    cycles::Log log = cycles::run(controller, plan, {.program = program, .progress = progress});
    warn_of_partial_corrections(controller, context);
    if (!log.hal_readable && lobecomp_is_loaded()) {
      io::fail(
          "G-code cannot read lobecomp's correction. Remove [RS274NGC]HAL_PIN_VARS = 0 from the INI file.");
    }
    return log;
  };
}

Summary summary_of(const probe::Fit& fit) {
  const std::vector<double> level = probe::level_pretravel(fit.edge);
  Summary summary;
  summary.count("touches", fit.touches.size())
      .point("centre", fit.centre)
      .error("level_pretravel", numeric::mean(level))
      .error("level_lobing", numeric::range(level))
      .error("rms_form_before", numeric::rms(probe::errors_of(fit, &probe::FittedTouch::before)))
      .error("rms_form_after", numeric::rms(probe::errors_of(fit, &probe::FittedTouch::after)))
      .error("scatter", fit.scatter);
  if (fit.edge.delay) {
    summary.number("delay", *fit.edge.delay * 1000, 2, "ms");
  }
  if (fit.edge.eccentricity != Vec3{}) {
    summary.error("eccentricity", fit.edge.eccentricity);
  }
  return summary;
}

}  // namespace trammel::cli
