#include "turning/report.h"

#include <algorithm>
#include <limits>

#include "io/number.h"
#include "turning/smoother.h"

namespace trammel::turning {
namespace {

using report::Colour;
using report::Series;
using report::Stroke;

void add_to(Series& series, double x, double y) {
  series.x.push_back(x);
  series.y.push_back(y);
}

void lift_pen(Series& series) {
  if (!series.x.empty()) {
    add_to(series, series.x.back(), std::numeric_limits<double>::quiet_NaN());
  }
}

report::Plot profile_plot(const Outline& outline, const Side& side) {
  Series profile{.name = "finished profile", .colour = Colour::Neutral};
  for (const Edge& edge : outline) {
    if (!profile.x.empty() && edge.from.z > profile.x.back() + 2 * same_place) {
      lift_pen(profile);
    }
    add_to(profile, edge.from.z, side.radius(edge.from.h));
    add_to(profile, edge.to.z, side.radius(edge.to.h));
  }
  report::Plot plot{
      .title = "Profile and scan path", .x_label = "Z (mm)", .y_label = "radius (mm)", .equal_scales = true};
  if (!outline.empty()) {
    plot.series.push_back(profile);
  }
  return plot;
}

}  // namespace

report::Svg draw_plan(const Outline& outline, const ScanPlan& plan) {
  const Side& side = plan.side;
  report::Plot plot = profile_plot(outline, side);
  Series rapids{.name = "rapids", .colour = Colour::Neutral, .stroke = Stroke::Dashed};
  Series feeds{.name = "ball centre, scanning"};
  const std::vector<Waypoint> path = gauge_path(plan);
  for (std::size_t i = 1; i < path.size(); ++i) {
    Series& series = path[i].rapid ? rapids : feeds;
    if (i == 1 || path[i].rapid != path[i - 1].rapid) {
      lift_pen(series);
      add_to(series, path[i - 1].at.z, side.radius(path[i - 1].at.h));
    }
    add_to(series, path[i].at.z, side.radius(path[i].at.h));
  }
  plot.series.insert(plot.series.end(), {rapids, feeds});
  return report::draw(plot);
}

report::Svg draw_scanned_profile(const Outline& outline, const Side& side, const Scan& scan) {
  report::Plot plot = profile_plot(outline, side);
  Series scanned{.name = "scanned", .stroke = Stroke::Dots};
  for (const ErrorPoint& point : scan.points) {
    if (const std::optional<double> height = height_at(outline, point.z)) {
      add_to(scanned, point.z, side.radius(*height));
    }
  }
  plot.series.push_back(scanned);
  return report::draw(plot);
}

Series error_series(const char* name, const std::vector<ErrorPoint>& points, Colour colour) {
  std::vector<ErrorPoint> sorted = points;
  std::ranges::stable_sort(sorted, {}, &ErrorPoint::z);
  const double gap = std::max(1.0, 3 * typical_spacing(sorted));
  Series series{.name = name, .colour = colour};
  for (const ErrorPoint& point : sorted) {
    if (!series.x.empty() && point.z - series.x.back() > gap) {
      lift_pen(series);
    }
    add_to(series, point.z, point.error * io::um_per_mm);
  }
  return series;
}

report::Svg draw_errors(const char* title, std::vector<Series> series) {
  return report::draw(report::Plot{
      .title = title, .x_label = "Z (mm)", .y_label = "diameter (µm)", .series = std::move(series)});
}

void add_unreached(report::Page& page, const std::vector<Unreached>& unreached) {
  std::vector<std::vector<std::string>> rows;
  rows.reserve(unreached.size());
  for (const Unreached& part : unreached) {
    rows.push_back(
        {std::to_string(part.line), io::fixed(part.z.high, 2), io::fixed(part.z.low, 2), part.reason});
  }
  if (!rows.empty()) {
    page.heading("Not reached").table({"Line", "From Z (mm)", "To Z (mm)", "Why"}, rows);
  }
}

void add_correction(report::Page& page, const Scan& scan, const Corrected& corrected) {
  std::vector<ErrorPoint> expected = scan.points;
  for (ErrorPoint& point : expected) {
    point.error += corrected.correction.at(point.z);
  }
  page.figure(
      draw_errors("Error before and after",
                  {error_series("scanned", scan.points, Colour::Before),
                   error_series("filtered", corrected.error.knots, Colour::Neutral),
                   error_series("expected after correction", expected, Colour::After)}),
      "The expected error is the scan plus the correction. It holds if the finishing pass errs as the "
      "scanned one did.");
  page.figure(draw_errors("Correction",
                          {error_series("added to the diameter", corrected.correction.knots, Colour::Auto)}));
}

}  // namespace trammel::turning
