// One programmed move of the tool tip: a line, or an arc about any axis. The other axes move in step with it.
#pragma once

#include "gcode/move.h"

namespace trammel::linearize {

class TipPath {
 public:
  TipPath(const gcode::Pose& start, const gcode::Pose& end) : start_(start), end_(end) {}
  /// `sweep` is right-handed about the unit vector `axis`, and positive. Radius and height change with it.
  TipPath(const gcode::Pose& start, const gcode::Pose& end, const Vec3& centre, const Vec3& axis,
          double sweep);
  explicit TipPath(const gcode::Segment& segment);

  [[nodiscard]] const gcode::Pose& start() const { return start_; }
  [[nodiscard]] const gcode::Pose& end() const { return end_; }
  /// 0 for a line.
  [[nodiscard]] double sweep() const { return sweep_; }
  [[nodiscard]] const Vec3& centre() const { return centre_; }
  [[nodiscard]] const Vec3& axis() const { return axis_; }
  [[nodiscard]] double length() const;

  [[nodiscard]] gcode::Pose pose_at(double t) const;
  /// To the path; on an arc, to the turn of it that holds the parameter `near`.
  [[nodiscard]] double squared_distance(const Vec3& point, double near) const;
  /// From work coordinates.
  [[nodiscard]] TipPath on_machine(const gcode::Frame& frame) const;

 private:
  [[nodiscard]] Vec3 point_at(double t) const;

  gcode::Pose start_;
  gcode::Pose end_;
  Vec3 centre_{};  // level with the start
  Vec3 axis_{};
  Vec3 outward_{};  // unit, towards the start
  double sweep_ = 0;
  double radius_ = 0;
  double growth_ = 0;
  double rise_ = 0;
};

}  // namespace trammel::linearize
