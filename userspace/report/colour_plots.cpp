// HeatMap and ColouredPath.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>
#include <utility>

#include "report/axes.h"

namespace trammel::report {
namespace {

constexpr int bar_room = 70;  // pixels to the right of the axes

class Palette {
 public:
  Palette(const ColourScale& scale, const Span& values)
      : label_(scale.label), range_(scale.range ? usable(*scale.range) : values.range()) {}

  [[nodiscard]] std::string colour(double value) const {
    if (!std::isfinite(value)) {
      return grey;
    }
    constexpr std::array<Vec3, 5> rising{
        {{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {246, 222, 40}}};
    constexpr std::array<Vec3, 5> signed_stops{
        {{20, 80, 160}, {110, 170, 215}, {228, 226, 220}, {240, 150, 100}, {180, 30, 30}}};
    const bool spans_zero = range_.low < 0 && range_.high > 0;
    const double fraction = spans_zero ? 0.5 + 0.5 * value / std::max(-range_.low, range_.high)
                                       : (value - range_.low) / (range_.high - range_.low);
    const double place = std::round(std::clamp(fraction, 0.0, 1.0) * 64) / 16;
    const auto below = static_cast<std::size_t>(std::min(place, 3.0));
    const std::array<Vec3, 5>& stops = spans_zero ? signed_stops : rising;
    const Vec3 mix = stops[below] + (stops[below + 1] - stops[below]) * (place - static_cast<double>(below));
    return fmt::format("#{:02x}{:02x}{:02x}", std::lround(mix.x), std::lround(mix.y), std::lround(mix.z));
  }

  void draw_bar(Canvas& canvas, const Axes& beside) const {
    const Axes bar{{0, 1}, range_, beside.right + 10, beside.top, beside.right + 22, beside.bottom};
    constexpr int steps = 48;
    const auto level = [&](double step) { return std::lerp(range_.low, range_.high, step / steps); };
    for (int step = 0; step < steps; ++step) {
      canvas.box(bar.at(0, level(step)), bar.at(1, level(step + 1)), colour(level(step + 0.5)));
    }
    for (const Tick& tick : ticks(range_, (bar.bottom - bar.top) / 50)) {
      canvas.text({bar.right + 4, bar.at(0, tick.value).y}, tick.label);
    }
    canvas.upright_text({bar.right + 54, (bar.top + bar.bottom) / 2}, label_);
  }

 private:
  std::string label_;
  Range range_;
};

// A long program crosses each pixel many times. Only the marks that show at the end are kept.
std::vector<std::size_t> visible_marks(const std::vector<Mark>& marks, const Axes& axes) {
  const double cell = marks.size() > 20'000 ? 1.5 : 0.1;
  std::unordered_set<long> covered;
  std::vector<std::size_t> shown;
  for (std::size_t i = marks.size(); i-- > 0;) {
    const Pixel a = axes.at(marks[i].x0, marks[i].y0);
    const Pixel b = axes.at(marks[i].x1, marks[i].y1);
    if (!(std::abs(a.x) + std::abs(b.x) < 1e5)) {
      continue;
    }
    const int steps = 1 + static_cast<int>(std::hypot(b.x - a.x, b.y - a.y) / 1.5);
    bool shows = false;
    for (int step = 0; step <= steps; ++step) {
      const double t = static_cast<double>(step) / steps;
      shows |= covered
                   .insert(std::lround(std::lerp(a.x, b.x, t) / cell) * 100'000 +
                           std::lround(std::lerp(a.y, b.y, t) / cell))
                   .second;
    }
    if (shows) {
      shown.push_back(i);
    }
  }
  return {shown.rbegin(), shown.rend()};
}

}  // namespace

Svg draw(const HeatMap& map) {
  Span values;
  for (const std::vector<double>& row : map.rows) {
    std::for_each(row.begin(), row.end(), [&](double value) { values.add(value); });
  }
  const Palette palette(map.scale, values);
  Axes axes = axes_in(map.width - bar_room, map.height, usable(map.x), usable(map.y));
  if (map.equal_scales) {
    axes.equalise();
  }
  Canvas canvas(map.width, map.height, map.title);
  axes.draw(canvas, map.x_label, map.y_label);
  const auto edge = [](Range range, std::size_t index, std::size_t count) {
    return std::lerp(range.low, range.high, static_cast<double>(index) / static_cast<double>(count));
  };
  for (std::size_t j = 0; j < map.rows.size(); ++j) {
    const std::vector<double>& row = map.rows[j];
    for (std::size_t first = 0, end = 0; first < row.size(); first = end) {
      const std::string colour = palette.colour(row[first]);
      for (end = first + 1; end < row.size() && palette.colour(row[end]) == colour;) {
        ++end;
      }
      if (std::isfinite(row[first])) {
        canvas.box(axes.at(edge(map.x, first, row.size()), edge(map.y, j, map.rows.size())),
                   axes.at(edge(map.x, end, row.size()), edge(map.y, j + 1, map.rows.size())), colour);
      }
    }
  }
  palette.draw_bar(canvas, axes);
  return canvas.finish();
}

Svg draw(const ColouredPath& path) {
  Span across;
  Span up;
  Span values;
  for (const Mark& mark : path.marks) {
    across.add(mark.x0);
    across.add(mark.x1);
    up.add(mark.y0);
    up.add(mark.y1);
    values.add(mark.value);
  }
  const Palette palette(path.scale, values);
  Axes axes = axes_in(path.width - bar_room, path.height, across.range(0.04), up.range(0.04));
  axes.equalise();
  Canvas canvas(path.width, path.height, path.title);
  axes.draw(canvas, path.x_label, path.y_label);
  std::string strokes;
  std::pair<std::string, double> pen;
  for (const std::size_t i : visible_marks(path.marks, axes)) {
    const Mark& mark = path.marks[i];
    const bool dot = mark.x0 == mark.x1 && mark.y0 == mark.y1 && path.marks.size() <= 20'000;
    const std::pair<std::string, double> wanted{palette.colour(mark.value), dot ? 8 : 2};
    if (wanted != pen && !strokes.empty()) {
      canvas.stroke(std::exchange(strokes, ""), pen.first, pen.second);
    }
    pen = wanted;
    strokes += path_through({axes.at(mark.x0, mark.y0), axes.at(mark.x1, mark.y1)});
  }
  if (!strokes.empty()) {
    canvas.stroke(strokes, pen.first, pen.second);
  }
  palette.draw_bar(canvas, axes);
  return canvas.finish();
}

}  // namespace trammel::report
