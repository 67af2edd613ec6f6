// One machine: a mechanism, its dimensions, and the signs of its rotaries. All in machine coordinates.
#pragma once

#include <array>
#include <string>

#include "gcode/segment.h"
#include "linearize/mechanism.h"

namespace trammel::linearize {

/// By its name or its module's, in any letter case; null if there is none.
const Mechanism* find_mechanism(std::string_view name);
/// "xyzac-trt, xyzbc-trt, ...", for messages.
std::string mechanism_names();

struct Kinematics {
  const Mechanism* mechanism = &xyzac_trt;
  Geometry geometry{};
  gcode::AxisMask reversed = 0;  // rotaries that turn the other way than in LinuxCNC's module

  [[nodiscard]] gcode::AxisMask rotaries() const;
  [[nodiscard]] Angles angles_of(const gcode::Pose& pose) const;
  [[nodiscard]] Stance stance(const gcode::Pose& pose, double tool_length) const;
  /// Whether tip and joints coincide at this pose, wherever X, Y and Z are.
  [[nodiscard]] bool is_identity(const gcode::Pose& pose) const;

  /// These two change only XYZ.
  [[nodiscard]] gcode::Pose to_joints(gcode::Pose tip, double tool_length) const;
  [[nodiscard]] gcode::Pose to_tip(gcode::Pose joints, double tool_length) const;

  [[nodiscard]] Vec3 tool_axis(const Angles& angles) const;
  /// The two solutions for a unit vector, each up to whole turns.
  [[nodiscard]] std::array<Angles, 2> solutions(const Vec3& tool_axis) const;

  /// "xyzac-trt, y-offset 20, z-offset 10"
  [[nodiscard]] std::string description() const;
};

/// A dimension, by the name of its pin in LinuxCNC's modules.
struct Dimension {
  std::string_view pin;
  double& (*of)(Geometry&);
};
extern const std::array<Dimension, 7> dimensions;

/// Whether the dimension has a bearing on this mechanism.
bool uses(const Mechanism& mechanism, const Dimension& dimension);

}  // namespace trammel::linearize
