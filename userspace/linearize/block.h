// One programmed move, and how far the tip strays from it while the joints move linearly.
#pragma once

#include "linearize/kinematics.h"
#include "linearize/tip_path.h"

namespace trammel::linearize {

/// A point of the path at which a joint-space block ends.
struct Knot {
  double t = 0;
  gcode::Pose joints{};   // in work coordinates, as they will be printed
  gcode::Pose machine{};  // the same in machine coordinates
  Vec3 tip{};             // where they truly put the tip, in machine coordinates
};

class Block {
 public:
  /// `path` is in the work coordinates of `state`. Numbers get `decimals` in mm and degrees, and two more in
  /// inches. The arguments must outlive the block.
  Block(const Kinematics& kinematics, const TipPath& path, const gcode::State& state, int decimals);

  [[nodiscard]] const TipPath& path() const { return path_; }
  /// Whether the rotaries stand still, so that the joints follow a turned copy of the path.
  [[nodiscard]] bool rigid() const { return turn_ == 0; }
  [[nodiscard]] Knot knot(double t) const;
  /// The joints, rounded, for any point of the tip with the rotaries as at the start.
  [[nodiscard]] Vec3 joints_for(const Vec3& tip) const {
    return knot_of({tip, path_.start().abc, path_.start().uvw}, 0).joints.xyz;
  }
  /// The largest distance from the tip to the path between two knots, in mm.
  [[nodiscard]] double deviation(const Knot& from, const Knot& to) const;

 private:
  [[nodiscard]] Knot knot_of(gcode::Pose tip, double t) const;
  [[nodiscard]] double rounded(double value, std::size_t axis) const;
  [[nodiscard]] Vec3 tip_between(const Knot& from, const Knot& to, double share) const;

  const Kinematics& kinematics_;
  const TipPath& path_;
  const gcode::State& state_;
  TipPath on_machine_;
  double tool_length_;
  double steps_;  // of the last decimal, in one mm or degree
  double turn_;   // of both rotaries together, in radians
  gcode::AxisMask moving_;
};

}  // namespace trammel::linearize
