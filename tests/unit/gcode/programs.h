#pragma once

#include <string>

#include "gcode/program.h"

namespace trammel::gcode {

/// A program of these lines, with an end.
inline Program program_of(const std::string& lines, ReadOptions options = {}) {
  return parse_program(lines + "\nM2\n", "test.ngc", std::move(options));
}

}  // namespace trammel::gcode
