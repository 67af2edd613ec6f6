#pragma once

#include <span>

#include "realtime/vec3.h"

namespace trammel::metrology {

// Where a rigid body lies: its own axes and origin, in the outer frame.
struct Placement {
  Vec3 x_axis{1.0, 0.0, 0.0};
  Vec3 y_axis{0.0, 1.0, 0.0};
  Vec3 z_axis{0.0, 0.0, 1.0};
  Vec3 origin{};
};

// A direction, and a point, from the body's frame to the outer one.
[[nodiscard]] Vec3 turn(const Placement& placement, const Vec3& direction);
[[nodiscard]] Vec3 place(const Placement& placement, const Vec3& point);

[[nodiscard]] Placement inverse(const Placement& placement);
// `inner` first, then `outer`.
[[nodiscard]] Placement compose(const Placement& outer, const Placement& inner);

// Turned about the fixed X, then Y, then Z axis by `angles` (radians), then moved to `origin`.
[[nodiscard]] Placement placement_from(const Vec3& origin, const Vec3& angles);
// The angles that placement_from takes.
[[nodiscard]] Vec3 angles_of(const Placement& placement);

// The placement that brings `body` nearest to `measured`, in least squares (Horn's quaternion
// method, so never a mirror image). What the points leave open is kept from `guess`: one point only
// moves it, and points on a line turn it the shortest way.
[[nodiscard]] Placement fit_placement(std::span<const Vec3> body, std::span<const Vec3> measured,
                                      const Placement& guess = {});

// The largest error of a distance between two of the points.
[[nodiscard]] double worst_distance_error(std::span<const Vec3> nominal, std::span<const Vec3> actual);

}  // namespace trammel::metrology
