#include "linearize/kinematics.h"

#include <fmt/core.h>

#include <numbers>
#include <vector>

#include "io/number.h"
#include "io/text.h"

namespace trammel::linearize {
namespace {

const std::array mechanisms{&xyzac_trt, &xyzbc_trt, &xyzab_tdr, &tilting_head};

Turn turn_by(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// Between the machine's signs and the module's, either way.
Angles with_signs(const Kinematics& kinematics, const Angles& angles) {
  const auto sign = [&](std::size_t axis) { return gcode::has_axis(kinematics.reversed, axis) ? -1.0 : 1.0; };
  return {angles.tilt * sign(kinematics.mechanism->tilt_axis),
          angles.spin * sign(kinematics.mechanism->spin_axis)};
}

}  // namespace

const std::array<Dimension, 7> dimensions{{
    {"x-offset", [](Geometry& geometry) -> double& { return geometry.offset.x; }},
    {"y-offset", [](Geometry& geometry) -> double& { return geometry.offset.y; }},
    {"z-offset", [](Geometry& geometry) -> double& { return geometry.offset.z; }},
    {"x-rot-point", [](Geometry& geometry) -> double& { return geometry.rot_point.x; }},
    {"y-rot-point", [](Geometry& geometry) -> double& { return geometry.rot_point.y; }},
    {"z-rot-point", [](Geometry& geometry) -> double& { return geometry.rot_point.z; }},
    {"pivot-length", [](Geometry& geometry) -> double& { return geometry.pivot_length; }},
}};

bool uses(const Mechanism& mechanism, const Dimension& dimension) {
  const Stance stance{turn_by(1), turn_by(1)};
  Geometry changed;
  dimension.of(changed) += 1;
  return norm(mechanism.joints(changed, stance, {}) - mechanism.joints({}, stance, {})) > 1e-9;
}

const Mechanism* find_mechanism(std::string_view name) {
  const auto plain = [](std::string_view text) {
    return io::replaced(io::replaced(io::replaced(io::lower(text), "_", ""), "-", ""), "kins", "");
  };
  for (const Mechanism* mechanism : mechanisms) {
    if (plain(name) == plain(mechanism->name)) {
      return mechanism;
    }
  }
  return nullptr;
}

std::string mechanism_names() {
  std::vector<std::string> names;
  names.reserve(mechanisms.size());
  for (const Mechanism* mechanism : mechanisms) {
    names.emplace_back(mechanism->name);
  }
  return io::join(names, ", ");
}

gcode::AxisMask Kinematics::rotaries() const {
  return gcode::axis_bit(mechanism->tilt_axis) | gcode::axis_bit(mechanism->spin_axis);
}

Angles Kinematics::angles_of(const gcode::Pose& pose) const {
  return {pose[mechanism->tilt_axis], pose[mechanism->spin_axis]};
}

Stance Kinematics::stance(const gcode::Pose& pose, double tool_length) const {
  const Angles angles = with_signs(*this, angles_of(pose));
  return {turn_by(angles.tilt), turn_by(angles.spin), tool_length, pose.uvw.z};
}

bool Kinematics::is_identity(const gcode::Pose& pose) const {
  const Angles angles = angles_of(pose);
  const auto whole_turns = [](double angle) {
    return std::abs(std::remainder(angle, 2 * std::numbers::pi)) < 1e-12;
  };
  return whole_turns(angles.tilt) && (mechanism->tilts_head ? pose.uvw.z == 0 : whole_turns(angles.spin));
}

gcode::Pose Kinematics::to_joints(gcode::Pose tip, double tool_length) const {
  tip.xyz = mechanism->joints(geometry, stance(tip, tool_length), tip.xyz);
  return tip;
}

gcode::Pose Kinematics::to_tip(gcode::Pose joints, double tool_length) const {
  joints.xyz = mechanism->tip(geometry, stance(joints, tool_length), joints.xyz);
  return joints;
}

Vec3 Kinematics::tool_axis(const Angles& angles) const {
  const Angles own = with_signs(*this, angles);
  return mechanism->tool_axis({turn_by(own.tilt), turn_by(own.spin)});
}

std::array<Angles, 2> Kinematics::solutions(const Vec3& tool_axis) const {
  const Angles first = mechanism->angles(tool_axis);
  return {with_signs(*this, first),
          with_signs(*this, {2 * mechanism->pole - first.tilt, first.spin + std::numbers::pi})};
}

std::string Kinematics::description() const {
  std::string text(mechanism->name);
  Geometry own = geometry;
  for (const Dimension& dimension : dimensions) {
    if (uses(*mechanism, dimension) && dimension.of(own) != 0) {
      text += fmt::format(", {} {}", dimension.pin, io::trimmed(dimension.of(own), 5));
    }
  }
  for (const std::size_t axis : {mechanism->tilt_axis, mechanism->spin_axis}) {
    text += gcode::has_axis(reversed, axis) ? fmt::format(", {} reversed", gcode::axis_letters[axis]) : "";
  }
  return text;
}

}  // namespace trammel::linearize
