#include "deflection/report.h"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "io/units.h"
#include "report/plots.h"

namespace trammel::deflection {
namespace {

report::Svg band_plot(const Fit& fit, const DirectionModel& milling, double Band::*output,
                      std::string_view title) {
  report::Plot plot{.title = fmt::format("{}{}", title,
                                         milling.direction == Direction::unknown
                                             ? ""
                                             : fmt::format(", {} milling", name_of(milling.direction))),
                    .x_label = "Commanded radial depth (mm)",
                    .y_label = "µm",
                    .width = report::half_width};
  report::Series probed{.name = "probed", .colour = report::Colour::Neutral, .stroke = report::Stroke::Dots};
  std::set<std::pair<double, double>> settings;
  for (const MeasuredBand& band : fit.bands) {
    if (band.direction == milling.direction) {
      probed.x.push_back(band.conditions.radial_depth);
      probed.y.push_back(band.band.*output * io::um_per_mm);
      settings.emplace(band.conditions.feed, band.conditions.axial_depth);
    }
  }
  for (const auto& [feed, axial_depth] : settings) {
    report::Series curve{
        .name = settings.size() == 1 ? "network" : fmt::format("F{:g}, {:g} mm deep", feed, axial_depth)};
    for (int n = 0; n <= 100; ++n) {
      curve.x.push_back(std::lerp(milling.low.radial_depth, milling.high.radial_depth, n / 100.0));
      curve.y.push_back(milling.band({curve.x.back(), feed, axial_depth}).*output * io::um_per_mm);
    }
    plot.series.push_back(std::move(curve));
  }
  plot.series.push_back(std::move(probed));
  return report::draw(plot);
}

}  // namespace

void add_fit(report::Page& page, const Fit& fit) {
  for (const DirectionModel& milling : fit.model.directions) {
    page.figures({band_plot(fit, milling, &Band::centre, "Centre D"),
                  band_plot(fit, milling, &Band::width, "Width W")},
                 fmt::format("Left out one at a time, the bands are predicted to {} in their centre and {} "
                             "in their width (rms).",
                             report::microns(milling.centre.validation_rms),
                             report::microns(milling.width.validation_rms)));
  }
  page.warnings(fit.warnings);
}

void add_correction(report::Page& page, const Correction& correction) {
  constexpr std::size_t most_marks = 20'000;
  std::size_t stations = 0;
  for (const Pass& pass : correction.passes) {
    stations += pass.stations.size();
  }
  const std::size_t stride = stations / most_marks + 1;
  report::ColouredPath map{.title = "Radial depth along the tool's path",
                           .x_label = "X (mm)",
                           .y_label = "Y (mm)",
                           .scale = {"mm"}};
  report::Series error{.name = "centre D, if not corrected", .colour = report::Colour::Before};
  report::Series shift{.name = "shift towards the wall", .colour = report::Colour::After};
  report::Series width{.name = "width W", .colour = report::Colour::Neutral};
  double start = 0;
  for (const Pass& pass : correction.passes) {
    for (std::size_t i = stride; i < pass.stations.size(); i += stride) {
      const Station& station = pass.stations[i];
      const Vec3& from = pass.stations[i - stride].at;
      map.marks.push_back({from.x, from.y, station.at.x, station.at.y,
                           station.cut.side == 0 ? NAN : station.cut.radial_depth});
      error.x.push_back(start + station.along);
      error.y.push_back(station.band.centre * io::um_per_mm);
      shift.y.push_back(station.shift * station.cut.side * io::um_per_mm);
      width.y.push_back(station.width * io::um_per_mm);
    }
    start += pass.stations.back().along;
  }
  shift.x = width.x = error.x;
  page.warnings(correction.warnings)
      .figure(report::draw(map), "Grey is air, a slot, or a cut head-on.")
      .figure(report::draw(report::Plot{.title = "As the model predicts it",
                                        .x_label = "Path (mm)",
                                        .y_label = "µm",
                                        .series = {error, shift, width}}));
}

}  // namespace trammel::deflection
