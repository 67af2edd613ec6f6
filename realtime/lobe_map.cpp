#include "realtime/lobe_map.h"

#include <algorithm>
#include <cmath>
#include <numbers>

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
  Shapes shapes{1};
  double c = azimuth.fade;
  double s = 0;
  for (std::size_t harmonic = 1; harmonic <= max_harmonic; ++harmonic) {
    const double next_c = c * azimuth.cos - s * azimuth.sin;
    s = shapes[sine_shape(harmonic)] = s * azimuth.cos + c * azimuth.sin;
    c = shapes[cosine_shape(harmonic)] = next_c;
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
