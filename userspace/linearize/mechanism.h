// What one kind of five-axis machine has to supply. A new kind is one file, and a line in kinematics.cpp.
#pragma once

#include <cstddef>
#include <string_view>

#include "realtime/vec3.h"

namespace trammel::linearize {

/// In mm, as the pins of LinuxCNC's module.
struct Geometry {
  Vec3 offset{};              // x-offset, y-offset and z-offset
  Vec3 rot_point{};           // x-rot-point and so on
  double pivot_length = 250;  // without the tool
};

/// A rotation, by its cosine and sine.
struct Turn {
  double cos = 1;
  double sin = 0;

  constexpr Turn operator-() const { return {cos, -sin}; }
};

/// `point`, turned right-handedly about the line through `centre` along X (0), Y (1) or Z (2).
template <std::size_t axis>
constexpr Vec3 about(const Vec3& centre, Turn turn, Vec3 point) {
  constexpr std::size_t u = (axis + 1) % 3;
  constexpr std::size_t v = (axis + 2) % 3;
  const Vec3 arm = point - centre;
  point[u] = centre[u] + turn.cos * arm[u] - turn.sin * arm[v];
  point[v] = centre[v] + turn.sin * arm[u] + turn.cos * arm[v];
  return point;
}

/// Of the two rotaries, the spin is the one that turns about the tool at the pole, and the tilt the other.
struct Angles {
  double tilt = 0;
  double spin = 0;
};

/// All that relates the tip to the linear joints at one instant.
struct Stance {
  Turn tilt{};
  Turn spin{};
  double tool_length = 0;
  double quill = 0;  // the W axis
};

/// Points are machine coordinates, and angles have the signs of LinuxCNC's module.
struct Mechanism {
  std::string_view name;
  std::string_view module;  // also the prefix of its pins
  std::size_t tilt_axis;    // in gcode::axis_letters
  std::size_t spin_axis;
  double pole;  // a tilt at which the spin does not change the tool axis
  bool tilts_head;
  Vec3 (*joints)(const Geometry&, const Stance&, const Vec3& tip);
  Vec3 (*tip)(const Geometry&, const Stance&, const Vec3& joints);
  /// From the tip towards the spindle, as the workpiece sees it.
  Vec3 (*tool_axis)(const Stance&);
  /// One of the two solutions. The other mirrors the tilt about the pole, and adds half a turn of spin.
  Angles (*angles)(const Vec3& tool_axis);
};

extern const Mechanism xyzac_trt;
extern const Mechanism xyzbc_trt;
extern const Mechanism xyzab_tdr;
extern const Mechanism tilting_head;

}  // namespace trammel::linearize
