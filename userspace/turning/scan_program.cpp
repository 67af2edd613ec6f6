#include "turning/scan_program.h"

#include <algorithm>
#include <array>

#include "cycles/write.h"
#include "io/number.h"
#include "io/text.h"
#include "io/toml.h"
#include "io/toml_writer.h"

namespace trammel::turning {
namespace {

constexpr std::string_view plan_kind = "turning-scan";
constexpr std::string_view plan_prefix = ";| ";

void write_span(io::TomlWriter& toml, const Span& span) {
  toml.numbers("from", {span.from.z, span.from.h}).numbers("to", {span.to.z, span.to.h});
  toml.numbers("normal", {span.normal.z, span.normal.h}).number("travel", span.travel);
}

std::string plan_comments(const ScanProgram& program) {
  const ScanPlan& plan = program.plan;
  const ScanSettings& settings = plan.settings;
  io::TomlWriter toml(plan_kind);
  toml.text("mode", scan_mode_names[static_cast<std::size_t>(settings.mode)]).integer("tool", settings.tool);
  toml.number("ball", settings.gauge.ball).number("direction", settings.gauge.direction);
  toml.number("allowance", settings.allowance).boolean("allowance_along_x", settings.allowance_along_x);
  toml.number("preload", settings.preload).number("feed", settings.feed);
  toml.number("spacing", settings.spacing).number("dwell", settings.dwell);
  toml.boolean("inside", plan.side.inside).boolean("negative_x", plan.side.negative_x);
  toml.boolean("inches", plan.modes.inches).boolean("diameter_mode", plan.modes.diameter);
  toml.integer("work_system", plan.modes.work_system)
      .number("front", plan.front)
      .boolean("zeroed", plan.zeroed);
  if (settings.mode == ScanMode::probe) {
    toml.text("log", program.log.string());
  }
  write_span(toml.table("reference"), plan.reference);
  for (const Span& span : plan.spans) {
    write_span(toml.array_table("span"), span);
  }
  std::string text = "; The plan, for `trammel turn scan`, in mm and radians. Points are Z and height.\n";
  const std::string plain = toml.str();
  for (const std::string_view line : io::split_lines(plain)) {
    text += line.empty() ? "" : fmt::format("{}{}\n", plan_prefix, line);
  }
  return text;
}

double bounded(const io::Toml& toml, std::string_view key, double low, double high) {
  const double value = toml.number(key);
  if (value < low || value > high) {
    io::fail_at(toml.where(key), "{} must lie between {} and {}", key, low, high);
  }
  return value;
}

Span read_span(const io::Toml& toml) {
  const auto point = [&](const char* key) {
    const std::vector<double> values = toml.numbers(key);
    if (values.size() != 2 || std::hypot(values[0], values[1]) > io::max_length) {
      io::fail_at(toml.where(key), "{} must be a Z and a height", key);
    }
    return Point{values[0], values[1]};
  };
  return {point("from"), point("to"), point("normal"), toml.number("travel")};
}

ScanProgram read_plan(const io::Toml& toml) {
  toml.require_model(plan_kind);
  ScanProgram program{{}, toml.text("log", "")};
  ScanPlan& plan = program.plan;
  ScanSettings& settings = plan.settings;
  const auto mode = std::ranges::find(scan_mode_names, toml.text("mode"));
  if (mode == scan_mode_names.end()) {
    io::fail_at(toml.where("mode"), "the mode must be one of {}", io::join(scan_mode_names, ", "));
  }
  settings.mode = static_cast<ScanMode>(mode - scan_mode_names.begin());
  settings.tool = toml.integer("tool");
  settings.gauge = {.ball = toml.number("ball"), .direction = bounded(toml, "direction", -1, 1)};
  settings.allowance = toml.number("allowance");
  settings.allowance_along_x = toml.boolean("allowance_along_x", false);
  settings.preload = toml.number("preload");
  settings.feed = toml.number("feed");
  settings.spacing = bounded(toml, "spacing", min_spacing, io::max_length);
  settings.dwell = toml.number("dwell");
  plan.side = {toml.boolean("inside", false), toml.boolean("negative_x", false)};
  plan.modes = {toml.boolean("inches", false), toml.boolean("diameter_mode", true),
                static_cast<int>(bounded(toml, "work_system", 0, 9))};
  plan.front = toml.number("front");
  plan.zeroed = toml.boolean("zeroed", false);
  plan.reference = read_span(toml.table("reference"));
  for (const io::Toml& span : toml.tables("span")) {
    plan.spans.push_back(read_span(span));
  }
  require_few_stops(plan);
  return program;
}

// Stops the spindle, selects the work coordinates and loads the gauge.
std::string preparation_lines(const ScanPlan& plan) {
  constexpr std::array systems{"",      "G54\n", "G55\n",   "G56\n",   "G57\n",
                               "G58\n", "G59\n", "G59.1\n", "G59.2\n", "G59.3\n"};
  std::string text =
      std::string("M5\nM9\nG40\n") + systems.at(static_cast<std::size_t>(plan.modes.work_system));
  return plan.settings.tool == 0 ? text : text + fmt::format("T{} M6\nG43\n", plan.settings.tool);
}

// G61.1, because a blended corner would leave the path that was checked.
std::string mode_lines(const Modes& modes) {
  return fmt::format("#<feed> = #<_feed>\nM70\n{} {} G18 G90 G94 G61.1\n", modes.inches ? "G20" : "G21",
                     modes.diameter ? "G7" : "G8");
}

// M72 rounds the feed to one decimal.
constexpr const char* restoring_lines = "M72\nF#<feed>\n";

std::string gauge_lines(const ScanPlan& plan) {
  const Modes& modes = plan.modes;
  const auto number = [&](double mm) {
    return modes.inches ? io::trimmed(mm / io::mm_per_inch, 6) : io::trimmed(mm, 4);
  };
  const auto x_word = [&](Point at) { return "X" + number(plan.side.work(at).x * (modes.diameter ? 2 : 1)); };
  const std::vector<Waypoint> path = gauge_path(plan);
  std::string text =
      fmt::format("F{}\nG0 {}\n", number(plan.settings.feed),
                  plan.side.inside ? "Z" + number(path.front().at.z) : x_word(path.front().at));
  for (const Waypoint& point : path) {
    text += fmt::format("{} {} Z{}\n", point.rapid ? "G0" : "G1", x_word(point.at), number(point.at.z));
    text += point.dwells ? "G4 P" + io::trimmed(plan.settings.dwell, 3) + "\n" : "";
  }
  return text;
}

}  // namespace

cycles::Plan probing_cycle(const ScanPlan& plan) {
  cycles::Plan cycle{.title = "Scan of a turned part",
                     .frame = cycles::Frame::work,
                     .clearance = plan.side.inside ? plan.front : plan.reference.travel,
                     .clearance_axis = plan.side.inside ? 2 : 0,
                     .has_y = false};
  cycle.settings.fast_feed = plan.settings.feed;
  const auto add = [&](const std::string& name, const Span& span, const std::vector<Point>& stops,
                       bool may_miss) {
    cycles::Station station{name};
    for (const Point stop : stops) {
      station.touches.push_back({.contact = plan.side.work(ball_at(plan, span, stop, 0)),
                                 .direction = plan.side.work(plan.settings.gauge.axis() * -1),
                                 .standoff = standoff,
                                 .overtravel = plan.settings.preload,
                                 .may_miss = may_miss});
    }
    station.touches.front().via = {plan.side.work(ball_above(plan, span, span.from))};
    station.exit = {plan.side.work(ball_above(plan, span, span.to))};
    cycle.stations.push_back(station);
  };
  add("reference", plan.reference, {plan.reference.from}, false);
  for (const Span& span : plan.spans) {
    add(fmt::format("span {}", cycle.stations.size()), span, stops_on(plan, span), true);
  }
  return cycle;
}

std::string write_scan_program(const ScanProgram& program) {
  const ScanPlan& plan = program.plan;
  std::string text = "%\n; Scan of a turned part, written by Trammel. Run it with `trammel turn scan`.\n" +
                     preparation_lines(plan);
  if (plan.settings.mode == ScanMode::probe) {
    const std::string cycle = cycles::write_program(probing_cycle(plan), {.log = program.log});
    text += cycle.substr(cycle.find('\n') + 1);
  } else {
    text += mode_lines(plan.modes) + gauge_lines(plan) + restoring_lines + "%\n";
  }
  return text + plan_comments(program);
}

std::string write_scan_subroutine(const ScanPlan& plan, const std::string& name, const std::string& cycle,
                                  const std::string& then) {
  const std::string back_x = plan.modes.diameter ? "G0 X[2 * #<x>]\n" : "G0 X#<x>\n";
  const std::string back_z = "G0 Z#<z>\n";
  return fmt::format("o<{0}> sub\n{1}{2}#<x> = #<_x>\n#<z> = #<_z>\n{3}{4}\n{5}{6}o<{0}> endsub\n", name,
                     preparation_lines(plan), mode_lines(plan.modes),
                     plan.settings.mode == ScanMode::probe ? "o<" + cycle + "> call\n" : gauge_lines(plan),
                     then, plan.side.inside ? back_x + back_z : back_z + back_x, restoring_lines);
}

ScanProgram read_scan_program(std::string_view text, const std::string& name) {
  const std::vector<std::string_view> lines = io::split_lines(text);
  std::string toml;
  for (const std::string_view line : lines) {
    toml += line.starts_with(plan_prefix) ? line.substr(plan_prefix.size()) : "";
    toml += '\n';
  }
  if (io::trim(toml).empty()) {
    io::fail_at({name}, "this is not a scan program from `trammel turn plan`");
  }
  ScanProgram program = read_plan(io::Toml::parse(toml, name));
  const std::string written = write_scan_program(program);
  const std::vector<std::string_view> expected = io::split_lines(written);
  const auto [found, wanted] = std::ranges::mismatch(lines, expected, {}, io::trim, io::trim);
  if (wanted != expected.end()) {
    io::fail_at({name, static_cast<int>(found - lines.begin()) + 1},
                "the program no longer matches the plan at its end. Run `trammel turn plan` again.");
  }
  return program;
}

}  // namespace trammel::turning
