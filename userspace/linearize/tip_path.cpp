#include "linearize/tip_path.h"

#include <algorithm>
#include <numbers>

namespace trammel::linearize {

TipPath::TipPath(const gcode::Pose& start, const gcode::Pose& end, const Vec3& centre, const Vec3& axis,
                 double sweep)
    : start_(start),
      end_(end),
      centre_(centre + axis * dot(start.xyz - centre, axis)),
      axis_(axis),
      outward_(normalized(start.xyz - centre_)),
      sweep_(sweep),
      radius_(norm(start.xyz - centre_)),
      growth_(norm(cross(end.xyz - centre_, axis)) - radius_),
      rise_(dot(end.xyz - centre_, axis)) {}

TipPath::TipPath(const gcode::Segment& segment) : TipPath(segment.start, segment.end) {
  if (segment.kind == gcode::Motion::arc) {
    Vec3 axis;
    axis[plane_axes(segment.arc.plane)[2]] = segment.arc.sweep < 0 ? -1 : 1;
    *this = {segment.start, segment.end, segment.arc.centre, axis, std::abs(segment.arc.sweep)};
  }
}

double TipPath::length() const {
  return norm(sweep_ == 0 ? end_.xyz - start_.xyz : Vec3{(radius_ + growth_ / 2) * sweep_, growth_, rise_});
}

Vec3 TipPath::point_at(double t) const {
  if (sweep_ == 0) {
    return start_.xyz + (end_.xyz - start_.xyz) * t;
  }
  const Vec3 radial = outward_ * std::cos(t * sweep_) + cross(axis_, outward_) * std::sin(t * sweep_);
  return centre_ + radial * (radius_ + t * growth_) + axis_ * (t * rise_);
}

gcode::Pose TipPath::pose_at(double t) const {
  if (t == 0 || t == 1) {
    return t == 0 ? start_ : end_;
  }
  return {point_at(t), start_.abc + (end_.abc - start_.abc) * t, start_.uvw + (end_.uvw - start_.uvw) * t};
}

double TipPath::squared_distance(const Vec3& point, double near) const {
  double t = 0;
  if (sweep_ == 0) {
    const Vec3 along = end_.xyz - start_.xyz;
    t = dot(point - start_.xyz, along) / std::max(dot(along, along), 1e-30);
  } else {
    // The parameter by angle, and by height, each weighted by how fast the path moves that way.
    const Vec3 arm = point - centre_;
    const double angle = std::atan2(dot(arm, cross(axis_, outward_)), dot(arm, outward_));
    const double by_angle = near + std::remainder(angle - near * sweep_, 2 * std::numbers::pi) / sweep_;
    const double around = radius_ * sweep_;
    t = (by_angle * around * around + dot(arm, axis_) * rise_) /
        std::max(around * around + rise_ * rise_, 1e-30);
  }
  const Vec3 offset = point - point_at(std::clamp(t, 0.0, 1.0));
  return dot(offset, offset);
}

TipPath TipPath::on_machine(const gcode::Frame& frame) const {
  const gcode::Pose start = to_machine(frame, start_);
  const gcode::Pose end = to_machine(frame, end_);
  if (sweep_ == 0) {
    return {start, end};
  }
  return {start, end, to_machine(frame, {centre_}).xyz, rotated(axis_, {0, 0, 1}, frame.rotation), sweep_};
}

}  // namespace trammel::linearize
