// Plot, PolarPlot and BarChart.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "report/axes.h"

namespace trammel::report {
namespace {

std::size_t points_in(const Series& series) { return std::min(series.x.size(), series.y.size()); }

// Of each run of points in one column of pixels: the first, the last and the two extremes.
std::vector<Pixel> thinned(const std::vector<Pixel>& points) {
  std::vector<Pixel> kept;
  for (auto first = points.begin(); first != points.end();) {
    const auto end = std::find_if(first + 1, points.end(),
                                  [&](const Pixel& p) { return std::floor(p.x) != std::floor(first->x); });
    const auto [a, b] =
        std::minmax_element(first, end, [](const Pixel& p, const Pixel& q) { return p.y < q.y; });
    kept.insert(kept.end(), {*first, *std::min(a, b), *std::max(a, b), end[-1]});
    first = end;
  }
  return kept;
}

std::vector<Pixel> placed(const Axes& axes, const Series& series, double spreads = 0) {
  std::vector<Pixel> points;
  for (std::size_t i = 0; i < points_in(series); ++i) {
    points.push_back(axes.at(series.x[i], series.y[i] + (spreads != 0 ? spreads * series.spread.at(i) : 0)));
  }
  return series.stroke == Stroke::Dots ? points : thinned(points);
}

void draw_spread(Canvas& canvas, const Axes& axes, const Series& series, const char* colour) {
  std::vector<Pixel> above = placed(axes, series, 1);
  const std::vector<Pixel> below = placed(axes, series, -1);
  if (series.stroke == Stroke::Dots) {
    std::string whiskers;
    for (std::size_t i = 0; i < above.size(); ++i) {
      whiskers += path_through({above[i], below[i]});
    }
    canvas.stroke(whiskers, colour);
  } else {
    above.insert(above.end(), below.rbegin(), below.rend());
    std::erase_if(above, [](const Pixel& point) { return std::isnan(point.x); });
    canvas.fill(path_through(above), colour, 0.18);
  }
}

Axes axes_for(const Plot& plot) {
  Span across;
  Span up;
  const auto height = [&](double y) { return plot.log_y ? std::log10(y) : y; };
  for (const Series& series : plot.series) {
    for (std::size_t i = 0; i < points_in(series); ++i) {
      const double spread = series.spread.empty() ? 0 : series.spread.at(i);
      across.add(series.x[i]);
      up.add(height(series.y[i] - spread));
      up.add(height(series.y[i] + spread));
    }
  }
  for (const Limit& limit : plot.limits) {
    up.add(height(limit.y));
  }
  Range y = plot.y_range ? usable({height(plot.y_range->low), height(plot.y_range->high)}) : up.range(0.06);
  y.low = plot.log_y && !plot.y_range ? std::max(y.low, y.high - 7) : y.low;
  Axes axes = axes_in(plot.width, plot.height, across.range(plot.equal_scales ? 0.04 : 0.01), y);
  axes.log_y = plot.log_y;
  axes.top += legend_height(plot.series, axes.right - axes.left);
  if (plot.equal_scales) {
    axes.equalise();
  }
  return axes;
}

}  // namespace

Svg draw(const Plot& plot) {
  const Axes axes = axes_for(plot);
  Canvas canvas(plot.width, plot.height, plot.title);
  canvas.legend(plot.series, {axes.left, 22}, axes.right);
  axes.draw(canvas, plot.x_label, plot.y_label);
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    const Series& series = plot.series[i];
    if (!series.spread.empty() && points_in(series) > 0) {
      draw_spread(canvas, axes, series, series_colour(plot.series, i));
    }
    canvas.series(placed(axes, series), series_colour(plot.series, i), series.stroke);
  }
  for (const Limit& limit : plot.limits) {
    const double down = axes.at(0, limit.y).y;
    canvas.stroke(path_through({{axes.left, down}, {axes.right, down}}), ink, 1, true);
    canvas.text({axes.right - 3, down - 8}, limit.name, Anchor::End, ink);
  }
  return canvas.finish();
}

Svg draw(const PolarPlot& plot) {
  Span values;
  for (const Series& series : plot.series) {
    std::for_each(series.y.begin(), series.y.end(), [&](double y) { values.add(y); });
  }
  const Range range = plot.range ? usable(*plot.range) : values.range(0.1);
  const double radius = plot.width / 2.0 - 56;
  const Pixel centre{plot.width / 2.0, 48 + legend_height(plot.series, plot.width - 20) + radius};
  const auto at_radius = [&](double angle, double r) {
    return Pixel{centre.x + r * std::cos(angle), centre.y - r * std::sin(angle)};
  };
  const auto radius_of = [&](double value) {
    return radius * (0.25 + 0.75 * std::clamp((value - range.low) / (range.high - range.low), 0.0, 1.0));
  };
  Canvas canvas(plot.width, static_cast<int>(centre.y + radius + 28), plot.title);
  canvas.legend(plot.series, {10, 22}, plot.width - 10);
  for (int degrees = 0; degrees < 360; degrees += 30) {
    const double angle = degrees * std::numbers::pi / 180;
    canvas.stroke(path_through({at_radius(angle, radius / 4), at_radius(angle, radius)}), faint);
    canvas.text(at_radius(angle, radius + 17), fmt::format("{}\u00B0", degrees), Anchor::Middle);
  }
  for (const Tick& tick : ticks(range, 4)) {
    const double r = radius_of(tick.value);
    canvas.stroke(fmt::format("M{0:.1f} {1:.1f}a{2:.1f} {2:.1f} 0 1 0 0.1 0", centre.x, centre.y - r, r),
                  tick.value == 0 ? grey : faint);
    canvas.text({centre.x + 4, centre.y - r}, tick.label + " " + plot.unit);
  }
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    const Series& series = plot.series[i];
    std::vector<Pixel> points;
    for (std::size_t k = 0; k <= points_in(series) && points_in(series) > 0; ++k) {
      points.push_back(
          at_radius(series.x[k % points_in(series)], radius_of(series.y[k % points_in(series)])));
    }
    canvas.series(points, series_colour(plot.series, i), series.stroke);
  }
  return canvas.finish();
}

Svg draw(const BarChart& chart) {
  constexpr int row = 24;
  Span values;
  values.add(0);
  double names = 0;
  for (const Bar& bar : chart.bars) {
    values.add(bar.value - bar.spread);
    values.add(bar.value + bar.spread);
    names = std::max(names, text_width(bar.name));
  }
  const int height = 68 + row * static_cast<int>(chart.bars.size());
  Axes axes = axes_in(chart.width, height, values.range(0.04), {0, 1});
  axes.left = std::min(names + 14, chart.width / 2.0);
  Canvas canvas(chart.width, height, chart.title);
  const auto across = [&](double value) { return axes.at(value, 0).x; };
  for (const Tick& tick : ticks(axes.x, (axes.right - axes.left) / 75)) {
    canvas.stroke(path_through({{across(tick.value), axes.top}, {across(tick.value), axes.bottom}}),
                  tick.value == 0 ? grey : faint);
    canvas.text({across(tick.value), axes.bottom + 11}, tick.label, Anchor::Middle);
  }
  canvas.text({(axes.left + axes.right) / 2, axes.bottom + 28}, chart.value_label, Anchor::Middle);
  double middle = axes.top + row / 2.0;
  for (const Bar& bar : chart.bars) {
    canvas.text({axes.left - 6, middle}, bar.name, Anchor::End, ink);
    if (std::isfinite(bar.value)) {
      canvas.box({across(0), middle - 8}, {across(bar.value), middle + 8}, colour_code(bar.colour));
    }
    if (bar.spread > 0) {
      canvas.stroke(
          path_through({{across(bar.value - bar.spread), middle}, {across(bar.value + bar.spread), middle}}),
          ink, 1.5);
    }
    middle += row;
  }
  return canvas.finish();
}

}  // namespace trammel::report
