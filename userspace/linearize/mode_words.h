// The edits of a tool-centre-point program that move nothing.
#pragma once

#include <span>

#include "gcode/rewriter.h"

namespace trammel::linearize {

struct CutBlend {
  std::size_t move;
  double blend;  // the loosest P of G64 that its end allows, in mm; 0 for an exact stop
};

/// Takes out the switches of kinematics, holds every G64 to `tolerance`, and each of the `cuts` to its own.
void edit_mode_words(const gcode::Program& program, std::span<const CutBlend> cuts, double tolerance,
                     gcode::Rewriter& rewriter);

}  // namespace trammel::linearize
