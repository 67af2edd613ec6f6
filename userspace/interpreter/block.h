// What a line's words tell that the interpreter's output does not.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "gcode/segment.h"
#include "gcode/tokens.h"

namespace trammel::interpreter {

struct Block {
  gcode::AxisMask named = 0;
  int motion = -1;                      // as gcode::code_of
  int compensation = -1;                // G41 to G42.1, likewise
  int kinematics_code = 0;              // 428 to 430
  std::optional<double> feed{};         // a literal F word
  std::optional<double> length_tool{};  // a literal H word
  bool cancels_length = false;          // G49
  bool sets_position = false;           // G92, or G10 L20
  bool steers = false;                  // an O-word, M98 or M99
  bool optional = false;
  bool computed = false;
};

Block describe(const std::vector<gcode::Token>& tokens);

}  // namespace trammel::interpreter
