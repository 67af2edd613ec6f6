#include "thermal/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "io/time.h"
#include "report/plots.h"

namespace trammel::thermal {
namespace {

report::Series against_time(const History& history, std::string name,
                            const std::function<double(const HistoryRow&)>& value) {
  report::Series series{std::move(name)};
  for (const HistoryRow& row : history) {
    series.x.push_back((row.time - history.front().time) / 3600);
    series.y.push_back(value(row));
  }
  return series;
}

report::Plot time_plot(const char* title, const char* unit, int width) {
  return {.title = title, .x_label = "hours", .y_label = unit, .width = width, .height = 280};
}

}  // namespace

void add_history(report::Page& page, const History& history) {
  const History rows = about_one_origin(history);
  constexpr std::array titles{"Drift", "Expansion", "Squareness"};
  constexpr std::array names{"X", "Y", "Z", "X", "Y", "Z", "XY", "YZ", "ZX"};
  std::vector<report::Svg> terms;
  for (std::size_t kind = 0; kind < titles.size(); ++kind) {
    report::Plot plot = time_plot(titles[kind], shown_unit(3 * kind), report::third_width);
    for (std::size_t term = 3 * kind; term < 3 * kind + 3; ++term) {
      plot.series.push_back(against_time(
          rows, names[term], [term](const HistoryRow& row) { return row.terms[term] * shown_scale(term); }));
    }
    terms.push_back(report::draw(plot));
  }
  const Vec3& origin = rows.back().origin;
  page.heading("Thermal history");
  page.figures(
      terms, fmt::format("{} refreshes from {}. The drift is that at X {:g}, Y {:g}, Z {:g} mm.", rows.size(),
                         io::format_time(rows.front().time), origin.x, origin.y, origin.z));

  report::Plot jumps = time_plot("Error found by each refresh", "µm", report::half_width);
  jumps.series = {
      against_time(rows, "", [](const HistoryRow& row) { return row.baseline ? NAN : row.jump * 1e3; })};
  jumps.series[0].stroke = report::Stroke::Dots;
  report::Plot temperatures = time_plot("Temperatures", "°C", report::half_width);
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    if (std::ranges::any_of(rows,
                            [input](const HistoryRow& row) { return row.temperatures[input].has_value(); })) {
      temperatures.series.push_back(
          against_time(rows, fmt::format("input {}", input),
                       [input](const HistoryRow& row) { return row.temperatures[input].value_or(NAN); }));
    }
  }
  std::vector<report::Svg> others{report::draw(jumps)};
  if (!temperatures.series.empty()) {
    others.push_back(report::draw(temperatures));
  }
  page.figures(others);
}

}  // namespace trammel::thermal
