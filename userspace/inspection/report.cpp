#include "inspection/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "io/number.h"
#include "numeric/statistics.h"
#include "report/plots.h"

namespace trammel::inspection {
namespace {

double in_microns(const std::optional<double>& deviation) {
  return deviation ? *deviation * io::um_per_mm : std::numeric_limits<double>::quiet_NaN();
}

// Missing points first, then failures, then by size.
std::vector<std::size_t> worst_first(const Result& result) {
  std::vector<std::size_t> order(result.deviations.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t i) {
    return std::pair{std::max(result.verdict(i), Verdict::Pass), std::abs(result.deviations[i].value_or(0))};
  });
  return order;
}

void add_plan_view(report::Page& page, const Result& result) {
  const std::vector<Point>& points = result.nominal.points;
  Vec3 low = points.front().position;
  Vec3 high = low;
  for (const Point& point : points) {
    low = lowest(low, point.position);
    high = highest(high, point.position);
  }
  const double largest = std::max(numeric::largest_magnitude(result.found()), 0.001);
  const double gain = std::pow(10, std::round(std::log10(0.06 * std::max(norm(high - low), 10.0) / largest)));
  report::ColouredPath view{"From above", "X (mm)", "Y (mm)"};
  view.scale = {"Deviation (µm)", report::Range{-largest * io::um_per_mm, largest * io::um_per_mm}};
  std::vector<std::size_t> order = worst_first(result);
  std::ranges::reverse(order);
  for (const std::size_t i : order) {
    const Vec3& at = points[i].position;
    const Vec3 end = at + points[i].normal * (gain * result.deviations[i].value_or(0));
    view.marks.push_back({at.x, at.y, end.x, end.y, in_microns(result.deviations[i])});
    view.marks.push_back({end.x, end.y, end.x, end.y, in_microns(result.deviations[i])});
  }
  page.figure(report::draw(view),
              fmt::format("Each stroke runs from a nominal point to the surface found, magnified "
                          "{:g} times. Positive is material left. Grey was not found.",
                          gain));
}

// One series a height, if the points lie at a few.
void add_sequence(report::Page& page, const Result& result) {
  constexpr std::size_t most_heights = 6;
  report::Plot plot{"In the order of probing", "Point", "Deviation (µm)"};
  report::Series all{.stroke = report::Stroke::Dots};
  for (std::size_t i = 0; i < result.deviations.size(); ++i) {
    const std::string height = "Z " + io::trimmed(result.nominal.points[i].position.z, 2);
    auto series = std::ranges::find(plot.series, height, &report::Series::name);
    if (series == plot.series.end() && plot.series.size() <= most_heights) {
      series = plot.series.insert(series, {.name = height, .stroke = report::Stroke::Dots});
    }
    for (report::Series* into : {&all, series == plot.series.end() ? nullptr : &*series}) {
      if (into != nullptr) {
        into->x.push_back(static_cast<double>(i + 1));
        into->y.push_back(in_microns(result.deviations[i]));
      }
    }
  }
  if (plot.series.size() > most_heights) {
    plot.series = {all};
  }
  if (result.limits) {
    plot.limits = {{"upper limit", result.limits->upper * io::um_per_mm},
                   {"lower limit", result.limits->lower * io::um_per_mm}};
  }
  page.figure(report::draw(plot));
}

}  // namespace

void add_inspection(report::Page& page, const Result& result) {
  const std::vector<double> found = result.found();
  page.key_figures(
      {{"Verdict", result.overall() == Verdict::Unjudged ? "no tolerance" : verdict_name(result.overall())},
       {"Points", std::to_string(result.deviations.size())},
       {"Out of tolerance", std::to_string(result.count(Verdict::Fail))},
       {"Not found", std::to_string(result.count(Verdict::Missing))},
       {"Worst deviation", found.empty() ? "none" : report::microns(numeric::largest_magnitude(found))}});
  add_plan_view(page, result);
  add_sequence(page, result);

  constexpr std::size_t listed = 20;
  std::vector<std::size_t> order = worst_first(result);
  order.resize(std::min(order.size(), listed));
  std::vector<std::vector<std::string>> rows;
  for (const std::size_t i : order) {
    const Point& point = result.nominal.points[i];
    rows.push_back({point.name, io::fixed(point.position.x, 3), io::fixed(point.position.y, 3),
                    io::fixed(point.position.z, 3),
                    result.deviations[i] ? io::fixed(in_microns(result.deviations[i]), 1) : "",
                    verdict_name(result.verdict(i))});
  }
  page.heading("The worst points")
      .table({"Point", "X (mm)", "Y (mm)", "Z (mm)", "Deviation (µm)", "Verdict"}, rows);
}

}  // namespace trammel::inspection
