#include "gcode/move.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/units.h"

namespace trammel::gcode {
namespace {

Pose turned_about_z(Pose pose, double angle) {
  if (angle != 0) {
    pose.xyz = rotated(pose.xyz, {0, 0, 1}, angle);
  }
  return pose;
}

}  // namespace

Pose to_machine(const Frame& frame, const Pose& work) {
  return turned_about_z(work + frame.g92_offset, frame.rotation) + frame.work_offset + frame.tool_offset;
}

Pose to_work(const Frame& frame, const Pose& machine) {
  return turned_about_z(machine - frame.tool_offset - frame.work_offset, -frame.rotation) - frame.g92_offset;
}

double rpm_at(const State& state, double x) {
  if (!state.constant_surface_speed) {
    return state.spindle_speed;
  }
  const double circumference = 2 * std::numbers::pi * std::max(std::abs(x), 1e-6);
  return std::min(state.spindle_speed / circumference, state.max_rpm);
}

double word_unit(const State& state, std::size_t axis) {
  if (is_rotary(axis)) {
    return io::radians_per_degree;
  }
  return (state.inches ? io::mm_per_inch : 1) * (axis == 0 && state.diameter_mode ? 0.5 : 1);
}

double feed_unit(const State& state, FeedMode mode, const Segment& segment) {
  if (mode == FeedMode::inverse_time) {
    return feed_length(segment);
  }
  const double unit = feeds_by_angle(segment) ? io::radians_per_degree : word_unit(state, 2);
  return mode == FeedMode::per_minute ? unit : unit * rpm_at(state, point_at(segment, 0.5).x);
}

}  // namespace trammel::gcode
