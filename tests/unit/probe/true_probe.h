#pragma once

// Probes for the fit to find, in forms that it does not use.

#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <vector>

#include "numeric/linear.h"
#include "numeric/statistics.h"
#include "probe/fit.h"

namespace trammel::probe {

inline constexpr double degree = std::numbers::pi / 180;
inline constexpr Gauge test_sphere{Gauge::Kind::sphere, 25, 4};
inline constexpr Vec3 test_centre{310.2, -45.7, -120.4};

// Pre-travel in mm, for a direction of travel.
using TrueProbe = std::function<double(const Vec3&)>;

// The stylus pivots about whichever side of a triangular seat yields first.
inline TrueProbe seated_probe(double turn, double size = 0.008,
                              const std::array<double, 3>& sides = {0, 119, 242}) {
  return [=](const Vec3& d) {
    double leverage = 0;
    for (const double side : sides) {
      leverage =
          std::max(leverage, d.x * std::cos(turn + side * degree) + d.y * std::sin(turn + side * degree));
    }
    return 0.001 + size * (1 - d.z * d.z) / (leverage + 0.15 * std::abs(d.z));
  };
}

inline double smooth_probe(const Vec3& d) {
  const double azimuth = std::atan2(d.y, d.x);
  const double level = 1 - d.z * d.z;
  return 0.008 + level * (0.003 * std::cos(3 * azimuth + 1) + 0.001 * std::sin(2 * azimuth) +
                          0.0007 * std::cos(5 * azimuth) * d.z);
}

// The pole, then ring by ring.
inline std::vector<Vec3> grid_directions(int meridians, int rings) {
  std::vector<Vec3> directions{{0, 0, -1}};
  for (int ring = 1; ring <= rings; ++ring) {
    for (int meridian = 0; meridian < meridians; ++meridian) {
      directions.push_back(rt::direction_at(90 * degree * ring / rings, 360 * degree * meridian / meridians));
    }
  }
  return directions;
}

// Evenly over the hemisphere, on a golden spiral.
inline std::vector<Vec3> spiral_directions(int count) {
  std::vector<Vec3> directions;
  for (int i = 0; i < count; ++i) {
    directions.push_back(rt::direction_at(std::acos(1 - (i + 0.5) / count), 2.399963 * i));
  }
  return directions;
}

inline Touches touches_by(const TrueProbe& probe, const std::vector<Vec3>& directions, double noise = 0.0002,
                          unsigned seed = 1, const Gauge& gauge = test_sphere) {
  std::mt19937 random(seed);
  std::normal_distribution<double> scatter;
  const double contact = gauge.kind == Gauge::Kind::ring ? gauge.contact_radius() : -gauge.contact_radius();
  Touches touches{"touches.csv"};
  for (const Vec3& direction : directions) {
    Touch touch{test_centre + direction * (contact + probe(direction) + noise * scatter(random)), direction};
    touch.line = static_cast<int>(touches.all.size()) + 2;
    touches.all.push_back(touch);
  }
  return touches;
}

// The rms of what a sphere fit leaves of an error, in directions that no test touches.
inline double form_error(const TrueProbe& error) {
  const std::vector<Vec3> directions = spiral_directions(701);
  numeric::Matrix sphere(directions.size(), 4);
  numeric::Vector values;
  for (const Vec3& direction : directions) {
    for (std::size_t column = 0; column < 4; ++column) {
      sphere(values.size(), column) = column < 3 ? direction[column] : 1;
    }
    values.push_back(error(direction));
  }
  return numeric::rms(numeric::least_squares(sphere, values).residuals);
}

inline double form_left(const TrueProbe& probe, const EdgeModel& edge) {
  return form_error([&](const Vec3& d) { return probe(d) - pretravel(edge, d); });
}

}  // namespace trammel::probe
