#include "report/axes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/number.h"

namespace trammel::report {
namespace {

std::vector<Tick> decade_ticks(Range powers, double count) {
  std::vector<Tick> found;
  const int stride = std::max(1, static_cast<int>(std::ceil((powers.high - powers.low) / count)));
  for (auto power = static_cast<int>(std::floor(powers.low)); power <= powers.high; power += stride) {
    for (const double factor : {1.0, 2.0, 5.0}) {
      const double value = power + std::log10(factor);
      if (value >= powers.low && value <= powers.high && (factor == 1 || powers.high - powers.low < 2)) {
        found.push_back({value, fmt::format("{:g}", std::pow(10, value))});
      }
    }
  }
  return found;
}

}  // namespace

void Span::add(double value) {
  if (std::abs(value) < 1e100) {
    low_ = std::min(low_, value);
    high_ = std::max(high_, value);
  }
}

Range Span::range(double margin) const {
  if (low_ > high_) {
    return {0, 1};
  }
  const double extra = margin * (high_ - low_);
  return usable({low_ - extra, high_ + extra});
}

Range usable(Range range) {
  if (!(std::abs(range.low) + std::abs(range.high) < 1e101)) {
    return {0, 1};
  }
  const auto [low, high] = std::minmax(range.low, range.high);
  if (high - low > 1e-9 * std::max(std::abs(low), 1e-3)) {
    return {low, high};
  }
  const double half = std::abs(low) > 1e-9 ? 0.1 * std::abs(low) : 1;
  return {low - half, high + half};
}

std::vector<Tick> ticks(Range range, double count) {
  const double rough = (range.high - range.low) / std::max(count, 2.0);
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  const double ratio = rough / decade;
  const double step = decade * (ratio < 1.5 ? 1 : ratio < 3.5 ? 2 : ratio < 7.5 ? 5 : 10);
  const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(step) + 1e-9)));
  std::vector<Tick> found;
  const double first = std::ceil(range.low / step - 1e-9);
  for (int i = 0; (first + i) * step <= range.high + 1e-9 * step && i < 100; ++i) {
    const double value = (first + i) * step;
    found.push_back(
        {value, step >= 1e6 || decimals > 5 ? fmt::format("{:g}", value + 0.0) : io::fixed(value, decimals)});
  }
  return found;
}

Pixel Axes::at(double x_value, double y_value) const {
  const double height = log_y ? std::log10(std::max(y_value, 1e-300)) : y_value;
  if (!std::isfinite(x_value + y_value)) {
    return {NAN, NAN};
  }
  return {std::lerp(left, right, (x_value - x.low) / (x.high - x.low)),
          std::lerp(bottom, top, std::clamp((height - y.low) / (y.high - y.low), 0.0, 1.0))};
}

void Axes::equalise() {
  const double per_pixel = std::max((x.high - x.low) / (right - left), (y.high - y.low) / (bottom - top));
  const auto about = [&](Range range, double length) {
    const double centre = (range.low + range.high) / 2;
    return Range{centre - per_pixel * length / 2, centre + per_pixel * length / 2};
  };
  x = about(x, right - left);
  y = about(y, bottom - top);
}

void Axes::draw(Canvas& canvas, std::string_view x_label, std::string_view y_label) const {
  std::string grid;
  for (const Tick& tick : ticks(x, (right - left) / 75)) {
    const double across = at(tick.value, 0).x;
    grid += path_through({{across, top}, {across, bottom}});
    canvas.text({across, bottom + 11}, tick.label, Anchor::Middle);
  }
  const double rows = (bottom - top) / 40;
  for (const Tick& tick : log_y ? decade_ticks(y, rows) : ticks(y, rows)) {
    const double down = at(0, log_y ? std::pow(10, tick.value) : tick.value).y;
    grid += path_through({{left, down}, {right, down}});
    canvas.text({left - 6, down}, tick.label, Anchor::End);
  }
  canvas.stroke(grid, faint);
  canvas.stroke(path_through({{left, top}, {left, bottom}, {right, bottom}}), grey);
  canvas.text({(left + right) / 2, bottom + 28}, x_label, Anchor::Middle);
  canvas.upright_text({9, (top + bottom) / 2}, y_label);
}

Axes axes_in(int width, int height, Range x, Range y) { return {x, y, 62, 28, width - 16.0, height - 40.0}; }

}  // namespace trammel::report
