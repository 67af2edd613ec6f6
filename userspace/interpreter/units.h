// Between the interpreter's numbers and ours. `unit` is mm per unit of length; its angles are degrees.
#pragma once

#include <emcpos.h>

#include "gcode/segment.h"
#include "io/units.h"

namespace trammel::interpreter {

inline gcode::Pose from_emc(const EmcPose& pose, double unit) {
  return {Vec3{pose.tran.x, pose.tran.y, pose.tran.z} * unit,
          Vec3{pose.a, pose.b, pose.c} * io::radians_per_degree, Vec3{pose.u, pose.v, pose.w} * unit};
}

inline double to_emc(const gcode::Pose& pose, std::size_t axis, double unit) {
  return pose[axis] / (gcode::is_rotary(axis) ? io::radians_per_degree : unit);
}

inline EmcPose to_emc(const gcode::Pose& pose, double unit) {
  const auto on = [&](std::size_t axis) { return to_emc(pose, axis, unit); };
  return {{on(0), on(1), on(2)}, on(3), on(4), on(5), on(6), on(7), on(8)};
}

}  // namespace trammel::interpreter
