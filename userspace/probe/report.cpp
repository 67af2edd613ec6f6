#include "probe/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/units.h"
#include "numeric/statistics.h"
#include "report/plots.h"

namespace trammel::probe {
namespace {

using report::Colour;
using report::Stroke;

std::vector<report::Svg> polar_plots(const Fit& fit) {
  const double tilt = std::min(fit.edge.map.highest_tilt, 90 * io::radians_per_degree);
  report::Series map{"map", {}, {}, Colour::Neutral};
  for (int degree = 0; degree < 360; ++degree) {
    map.x.push_back(degree * io::radians_per_degree);
    map.y.push_back(pretravel(fit.edge, rt::direction_at(tilt, map.x.back()), fit.edge.feed) * io::um_per_mm);
  }
  const double level = numeric::mean(map.y);
  report::Series before{"touches", {}, {}, Colour::Before, Stroke::Dots};
  report::Series after{"touches", {}, {}, Colour::After, Stroke::Dots};
  for (const FittedTouch& touch : fit.touches) {
    if (!touch.fast && std::abs(rt::tilt_of(touch.direction) - tilt) < 8 * io::radians_per_degree) {
      before.x.push_back(azimuth_of(touch.direction));
      before.y.push_back(touch.pretravel * io::um_per_mm);
      after.y.push_back(level + touch.after * io::um_per_mm);
    }
  }
  after.x = before.x;
  const double margin = 0.2 * numeric::range(map.y) + 4 * fit.scatter * io::um_per_mm;
  const report::Range range{std::ranges::min(map.y) - margin, std::ranges::max(map.y) + margin};
  const std::string place = fmt::format("at a tilt of {:.0f}°", tilt / io::radians_per_degree);
  return {draw(report::PolarPlot{"Pre-travel " + place, "µm", {map, before}, range}),
          draw(report::PolarPlot{"With its variation removed", "µm", {after}, range})};
}

// Each cell shows the slow touch that is nearest to it.
std::vector<report::Svg> tilt_maps(const Fit& fit) {
  constexpr int columns = 90;
  constexpr int rows = 30;
  const double low = fit.edge.map.lowest_tilt;
  const double high = fit.edge.map.highest_tilt;
  const double largest = numeric::largest_magnitude(errors_of(fit, &FittedTouch::before)) * io::um_per_mm;
  report::HeatMap before{"Form error before",
                         "azimuth (°)",
                         "tilt (°)",
                         {0, 360},
                         {low / io::radians_per_degree, high / io::radians_per_degree},
                         {},
                         {"µm", report::Range{-largest, largest}}};
  report::HeatMap after = before;
  after.title = "After";
  for (int row = 0; row < rows; ++row) {
    before.rows.emplace_back();
    after.rows.emplace_back();
    for (int column = 0; column < columns; ++column) {
      const Vec3 direction = rt::direction_at(low + (high - low) * (row + 0.5) / rows,
                                              360 * io::radians_per_degree * (column + 0.5) / columns);
      const FittedTouch& nearest = *std::ranges::max_element(fit.touches, {}, [&](const FittedTouch& touch) {
        return touch.fast ? -2 : dot(touch.direction, direction);
      });
      before.rows.back().push_back(nearest.before * io::um_per_mm);
      after.rows.back().push_back(nearest.after * io::um_per_mm);
    }
  }
  return {draw(before), draw(after)};
}

std::vector<std::vector<std::string>> fit_figures(const Fit& fit) {
  const std::vector<double> level = level_pretravel(fit.edge);
  std::vector<std::vector<std::string>> rows{
      {"Touches", std::to_string(fit.touches.size())},
      {"Scatter of one touch (σ)", report::microns(fit.scatter)},
      {"Mean level pre-travel", report::microns(numeric::mean(level))},
      {"Level lobing, peak to valley", report::microns(numeric::range(level))},
      {"Effective number of terms", fmt::format("{:.1f}", fit.freedom)}};
  if (fit.edge.feed > 0) {
    rows.push_back({"Feed of the map", fmt::format("{:.4g} mm/min", fit.edge.feed)});
  }
  if (fit.edge.delay) {
    rows.push_back(
        {"Delay", fmt::format("{:.2f} ± {:.2f} ms", *fit.edge.delay * 1e3, fit.delay_deviation * 1e3)});
  }
  if (fit.edge.eccentricity != Vec3{}) {
    rows.push_back({"Ball off the spindle's axis", report::microns(norm(fit.edge.eccentricity))});
  }
  return rows;
}

}  // namespace

void add_fit(report::Page& page, const Fit& fit) {
  page.warnings(fit.warnings)
      .heading("The map")
      .figures(polar_plots(fit),
               "By the direction of travel, seen from above. Each corrected touch is foretold "
               "by a map made without it, and keeps its own scatter.");
  if (fit.edge.map.highest_tilt - fit.edge.map.lowest_tilt > 10 * io::radians_per_degree) {
    page.figures(tilt_maps(fit),
                 "The nearest touch to each direction, on one scale. Tilt 0° is straight down; "
                 "a positive error is a late trip.");
  }
  page.table({"Figure", "Value"}, fit_figures(fit));
}

report::Page fit_report(const Fit& fit, const Gauge& gauge) {
  report::Page page("Probe calibration",
                    fmt::format("A {:g} mm ball on a {:g} mm {}", gauge.ball, gauge.diameter,
                                gauge.kind == Gauge::Kind::ring ? "ring gauge" : "sphere"));
  page.key_figures(
      {{"Form error before, rms", report::microns(numeric::rms(errors_of(fit, &FittedTouch::before)))},
       {"After, with scatter", report::microns(numeric::rms(errors_of(fit, &FittedTouch::after)))},
       {"Level lobing", report::microns(numeric::range(level_pretravel(fit.edge)))}});
  add_fit(page, fit);
  return page;
}

}  // namespace trammel::probe
