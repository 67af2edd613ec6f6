#pragma once

// A touch probe's pre-travel as a function of the direction in which it is driven into a surface.
//
// Tilt is that direction's angle from straight down (-Z), and azimuth its angle from +X towards +Y.
// The map is a sum of shapes in azimuth, each with a Chebyshev series in tilt. It is continuous
// everywhere, and smooth but for three creases, where a three-point seat changes its pivot.

#include <array>
#include <cstddef>

#include "realtime/vec3.h"

namespace trammel::rt {

inline constexpr std::size_t max_harmonic = 18;
inline constexpr std::size_t tilt_orders = 8;

// The shapes: 1, then cos and sin of each harmonic, then the three cusps.
inline constexpr std::size_t shape_count = 2 * max_harmonic + 2;
inline constexpr std::size_t cusp_shape = shape_count - 1;
constexpr std::size_t cosine_shape(std::size_t harmonic) { return 2 * harmonic - 1; }
constexpr std::size_t sine_shape(std::size_t harmonic) { return 2 * harmonic; }

using TiltSeries = std::array<double, tilt_orders>;
using Shapes = std::array<double, shape_count>;

// Where the three creases lie: 120 degrees apart, as seen from a point `skew` off the middle of the unit
// circle. A spring that loads the contacts unevenly spaces them so.
struct Cusps {
  Vec3 heading{1, 0, 0};  // level and unit, towards one of them
  Vec3 skew{};            // level, and well under 1 long
};

struct LobeMap {
  double lowest_tilt = 0;  // radians; beyond these two, each series keeps its last value
  double highest_tilt = 0;
  Cusps cusps{};
  std::array<TiltSeries, shape_count> terms{};  // mm
};

// Directions are unit vectors.
double tilt_of(const Vec3& direction);
Vec3 direction_at(double tilt, double azimuth);

// All but the first fade to zero towards both poles, where azimuth has no meaning.
Shapes shapes_at(const Vec3& direction, const Cusps& cusps);
double cusps_at(const Vec3& direction, const Cusps& cusps);
TiltSeries tilt_series_at(const Vec3& direction, double lowest_tilt, double highest_tilt);

// mm, positive past first contact.
double pretravel(const LobeMap& map, const Vec3& direction);

}  // namespace trammel::rt
