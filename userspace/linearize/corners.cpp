#include "linearize/corners.h"

#include <algorithm>
#include <cmath>

#include "io/units.h"

namespace trammel::linearize {
namespace {

/// One end of a block.
struct Heading {
  Vec3 joints;    // unit, in X, Y and Z; zero if they stand still
  Vec3 tip;       // the tip's travel over the whole block, if it kept this direction and speed
  double length;  // as LinuxCNC measures the block: mm, or degrees
};

Heading heading_of(const gcode::Segment& segment, const gcode::Frame& frame, const Kinematics& kinematics,
                   bool at_end) {
  constexpr double step = 1e-3;
  const gcode::Pose from = to_machine(frame, pose_at(segment, at_end ? 1 - step : 0));
  const gcode::Pose to = to_machine(frame, pose_at(segment, at_end ? 1 : step));
  const double tool = frame.tool_offset.xyz.z;
  return {from.xyz == to.xyz ? Vec3{} : normalized(to.xyz - from.xyz),
          (kinematics.to_tip(to, tool).xyz - kinematics.to_tip(from, tool).xyz) / step,
          feed_length(segment) / (feeds_by_angle(segment) ? io::radians_per_degree : 1)};
}

/// A blend lays the end of one block over the start of the next, each at a steady acceleration. If the two
/// stretches are `a` and `b` long at the tip and square to each other, this is how far the tip leaves them.
double corner_cut(double a, double b) {
  const double roots = std::sqrt(a) + std::sqrt(b);
  return roots > 0 ? a * b / (roots * roots) : 0;
}

double loosest_blend(const Heading& in, const Heading& out, double tolerance) {
  constexpr double least_half_turn = 1e-3;  // radians; the planner ignores P at a straighter corner
  constexpr double least_blend = 1e-6;      // mm
  const double a = norm(in.tip);
  const double b = norm(out.tip);
  const double turn = dot(in.tip, out.tip) > 0 ? norm(cross(in.tip, out.tip)) / (a * b) : 1;  // its sine
  // No blend takes more than half a block.
  if (turn * corner_cut(a / 2, b / 2) <= tolerance) {
    return tolerance;
  }
  // Nor more of either than 2 P over the sine of half the turn in X, Y and Z.
  const double half_turn = std::sqrt(std::max(1 - dot(in.joints, out.joints), 0.0) / 2);
  if (half_turn <= least_half_turn) {
    return 0;
  }
  const double gain = turn * corner_cut(a / in.length, b / out.length) * 2 / half_turn;
  const double blend = tolerance / std::exp2(std::max(std::ceil(std::log2(gain)), 0.0));
  return blend < least_blend ? 0 : blend;
}

}  // namespace

double Corners::next(const gcode::Segment& first, const gcode::Segment& last, const gcode::Frame& frame) {
  double blend = tolerance_;
  if (last_ && (turns_rotary(last_->segment) || turns_rotary(first))) {
    blend = loosest_blend(heading_of(last_->segment, last_->frame, kinematics_, true),
                          heading_of(first, frame, kinematics_, false), tolerance_);
  }
  last_ = {last, frame};
  return blend;
}

}  // namespace trammel::linearize
