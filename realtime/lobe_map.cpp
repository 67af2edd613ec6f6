#include "realtime/lobe_map.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace trammel::rt {
namespace {

// Pre-travel rises from a pole like a cone. This is |x| with that tip rounded, over about 3 degrees.
double rounded_cone(double x) {
  constexpr double rounding = 0.05;
  return std::sqrt(x * x + rounding * rounding) - rounding;
}

struct Azimuth {
  double cos = 1;
  double sin = 0;
  double fade = 0;
};

Azimuth azimuth_of(const Vec3& direction) {
  const double across = std::sqrt(direction.x * direction.x + direction.y * direction.y);
  return across > 0 ? Azimuth{direction.x / across, direction.y / across, rounded_cone(across)} : Azimuth{};
}

// |sin(1.5 a)|, without its mean, where `c` is cos(a).
double three_cusps(double c) {
  const double cos_of_triple = c * (4 * c * c - 3);
  return 2 / std::numbers::pi - std::sqrt(std::max(0.0, (1 - cos_of_triple) / 2));
}

double cusps_of(const Azimuth& azimuth, const Cusps& cusps) {
  const Vec3 seen = Vec3{azimuth.cos, azimuth.sin, 0} - cusps.skew;
  return azimuth.fade * three_cusps(dot(seen, cusps.heading) / norm(seen));
}

}  // namespace

double tilt_of(const Vec3& direction) { return std::acos(std::clamp(-direction.z, -1.0, 1.0)); }

Vec3 direction_at(double tilt, double azimuth) {
  return {std::sin(tilt) * std::cos(azimuth), std::sin(tilt) * std::sin(azimuth), -std::cos(tilt)};
}

double cusps_at(const Vec3& direction, const Cusps& cusps) { return cusps_of(azimuth_of(direction), cusps); }

Shapes shapes_at(const Vec3& direction, const Cusps& cusps) {
  const Azimuth azimuth = azimuth_of(direction);
  Shapes shapes;  // NOLINT(cppcoreguidelines-pro-type-member-init): all are set, and clearing them is slow
  shapes[0] = 1;
  // cos((n + 1) a) = 2 cos(a) cos(n a) - cos((n - 1) a), and the same for sines.
  std::array<double, 2> before{azimuth.fade, 0};
  std::array<double, 2> now{azimuth.fade * azimuth.cos, azimuth.fade * azimuth.sin};
#pragma GCC unroll 18
  for (std::size_t harmonic = 1; harmonic <= max_harmonic; ++harmonic) {
    shapes[cosine_shape(harmonic)] = now[0];
    shapes[sine_shape(harmonic)] = now[1];
    before = std::exchange(now, {2 * azimuth.cos * now[0] - before[0], 2 * azimuth.cos * now[1] - before[1]});
  }
  shapes[cusp_shape] = cusps_of(azimuth, cusps);
  return shapes;
}

TiltSeries tilt_series_at(const Vec3& direction, double lowest_tilt, double highest_tilt) {
  const double low = rounded_cone(lowest_tilt);
  const double span = rounded_cone(highest_tilt) - low;
  const double u =
      span > 0 ? std::clamp(2 * (rounded_cone(tilt_of(direction)) - low) / span - 1, -1.0, 1.0) : 0;
  TiltSeries series{1, u};
#pragma GCC unroll 8
  for (std::size_t order = 2; order < tilt_orders; ++order) {
    series[order] = 2 * u * series[order - 1] - series[order - 2];
  }
  return series;
}

double pretravel(const LobeMap& map, const Vec3& direction) {
  const Shapes shapes = shapes_at(direction, map.cusps);
  const TiltSeries series = tilt_series_at(direction, map.lowest_tilt, map.highest_tilt);
  TiltSeries sums{};
  for (std::size_t shape = 0; shape < shape_count; ++shape) {
#pragma GCC unroll 8
    for (std::size_t order = 0; order < tilt_orders; ++order) {
      sums[order] += shapes[shape] * map.terms[shape][order];
    }
  }
  double sum = 0;
  for (std::size_t order = 0; order < tilt_orders; ++order) {
    sum += sums[order] * series[order];
  }
  return sum;
}

}  // namespace trammel::rt
