#pragma once

#include <optional>
#include <span>
#include <vector>

#include "realtime/vec3.h"

// Least-squares fits by geometric distance. Each throws io::Error when the points are too few, or
// lie so that they do not determine the shape.
namespace trammel::metrology {

// A sphere or a circle.
struct Round {
  Vec3 centre{};
  double radius = 0.0;
  std::vector<double> residuals{};  // one a point, positive outside
};

struct Plane {
  Vec3 point{};                     // the centroid
  Vec3 normal{};                    // unit
  std::vector<double> residuals{};  // one a point, positive along the normal
};

// Four points or more, not in one plane. A given radius is held.
[[nodiscard]] Round fit_sphere(std::span<const Vec3> points, std::optional<double> radius = {});

// Three points or more, seen along `axis`. The centre lies at their mean height.
[[nodiscard]] Round fit_circle(std::span<const Vec3> points, const Vec3& axis = {0.0, 0.0, 1.0});

// Three points or more. The normal is turned to the side of `outward`.
[[nodiscard]] Plane fit_plane(std::span<const Vec3> points, const Vec3& outward);

// The point that three planes share, after moving each by `-offset` along its normal: give the
// stylus radius to get the material's corner from planes fitted to stylus centres.
[[nodiscard]] Vec3 corner(const Plane& a, const Plane& b, const Plane& c, double offset = 0.0);

[[nodiscard]] Vec3 centroid(std::span<const Vec3> points);

}  // namespace trammel::metrology
