#include "linearize/report.h"

#include <fmt/core.h>

#include "io/units.h"
#include "report/plots.h"

namespace trammel::linearize {
namespace {

template <class Value>
report::Series series_of(const Result& result, std::string name, report::Colour colour, Value value) {
  report::Series series{.name = std::move(name), .colour = colour};
  series.stroke = result.blocks.size() < 30 ? report::Stroke::Dots : report::Stroke::Line;
  for (const BlockResult& block : result.blocks) {
    series.x.push_back(block.line);
    series.y.push_back(value(block));
  }
  return series;
}

void add_methods(report::Page& page, const Result& result, const Settings& settings) {
  constexpr std::array<const char*, method_names.size()> descriptions{
      "The paper's, refined until no part can be spared", "The paper's count, resized once for equal errors",
      "The paper's count, evenly spaced", "Each part that misses is halved"};
  std::vector<std::vector<std::string>> rows;
  for (std::size_t index = 0; index < method_names.size(); ++index) {
    const MethodResult& method = result.methods[index];
    rows.push_back({std::string(method_names[index]), descriptions[index], std::to_string(method.feed_blocks),
                    fmt::format("{:.2f}", method.worst * io::um_per_mm),
                    method.worst <= settings.tolerance ? "kept" : "missed"});
  }
  page.table({"Method", "How", "Feed blocks", "Worst deviation (\u00B5m)", "Tolerance"}, rows);
}

}  // namespace

void add_linearization(report::Page& page, const Result& result, const Settings& settings) {
  using report::Colour;
  const BlockResult before = result.worst(&BlockResult::before);
  std::vector<report::KeyFigure> figures{
      {"Tolerance", report::microns(settings.tolerance)},
      {"Worst deviation, only transformed", report::microns(before.before)}};
  // A logarithmic scale has no zero.
  const auto microns = [&](double mm) { return io::um_per_mm * std::max(mm, settings.tolerance / 100); };
  report::Plot errors{.title = "Deviation of the tip in each block",
                      .x_label = "Line of the input",
                      .y_label = "\u00B5m",
                      .log_y = true};
  errors.series = {series_of(result, "Only transformed", Colour::Before,
                             [&](const BlockResult& block) { return microns(block.before); })};
  errors.limits = {{"Tolerance", microns(settings.tolerance)}};
  if (!settings.check_only) {
    figures.push_back({"Linearized", report::microns(result.worst(&BlockResult::after).after)});
    figures.push_back({"Feed blocks", fmt::format("{} \u2192 {}", result.blocks.size(), result.feed_blocks)});
    errors.series.push_back(series_of(result, "Linearized", Colour::After,
                                      [&](const BlockResult& block) { return microns(block.after); }));
  }

  report::Plot angles{.title = "Rotary angles at the end of each block",
                      .x_label = "Line of the input",
                      .y_label = "Degrees",
                      .height = 260};
  const Mechanism& mechanism = *settings.kinematics.mechanism;
  for (const auto& [axis, angle] :
       {std::pair{mechanism.tilt_axis, &Angles::tilt}, {mechanism.spin_axis, &Angles::spin}}) {
    angles.series.push_back(series_of(result, {gcode::axis_letters[axis]}, Colour::Auto,
                                      [member = angle](const BlockResult& block) {
                                        return block.angles.*member / io::radians_per_degree;
                                      }));
  }
  page.key_figures(figures).warnings(result.warnings);
  page.figure(draw(errors), "Deviations below a hundredth of the tolerance are drawn at that level.")
      .figure(draw(angles));
  if (settings.compare_methods) {
    add_methods(page, result, settings);
  }
}

}  // namespace trammel::linearize
