#pragma once

#include "linearize/linearize.h"
#include "support/trunnion.h"

namespace trammel::linearize {

inline Settings trunnion_settings(double tolerance, const test::Trunnion& trunnion = {}) {
  Settings settings{.tolerance = tolerance, .blend_tolerance = tolerance};
  settings.kinematics.geometry.offset = {0, trunnion.y_offset, trunnion.z_offset};
  return settings;
}

inline gcode::Program moves_of(const std::string& text) { return gcode::parse_program(text, "moves.ngc"); }

inline double cutting_minutes(const gcode::Program& program) {
  double sum = 0;
  for (const gcode::Move& move : program.tool_path()) {
    sum += minutes(move);
  }
  return sum;
}

}  // namespace trammel::linearize
