// From tool axes to rotary angles: of the two solutions and the whole turns, those with the least travel.
#pragma once

#include <string>
#include <vector>

#include "gcode/machine.h"
#include "linearize/kinematics.h"

namespace trammel::linearize {

struct Orientation {
  Vec3 tool_axis{};   // a unit vector
  bool free = false;  // reached by a rapid, so the rotaries may take any way there
  int line = 0;
};

/// Nearer to the pole than this, in radians, a tool axis counts as on it and leaves the spin alone.
inline constexpr double pole_radius = 1.5e-4;

/// In machine coordinates. A cut always takes the short way, so it never unwinds or changes to the far
/// solution. Throws io::Error, naming the first line that the limits cannot meet.
std::vector<Angles> choose_angles(const std::vector<Orientation>& path, const Kinematics& kinematics,
                                  const gcode::Machine& machine, const std::string& name);

}  // namespace trammel::linearize
