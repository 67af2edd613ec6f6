#pragma once

// Finds the finishing cuts in a lathe program, which may also rough, face, drill and thread.

#include <cstddef>
#include <optional>
#include <vector>

#include "gcode/program.h"
#include "turning/outline.h"

namespace trammel::turning {

struct PassChoice {
  std::optional<bool> inside{};  // by default the outside, if the program turns it
  std::optional<int> tool{};     // by default the one that leaves most of the surface
};

// Feed moves in a row, as indices of Program::moves.
struct Pass {
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Finishing {
  Side side;
  int tool = 0;
  std::vector<Pass> passes;        // of that tool, which leave the final surface; in program order
  Outline outline;                 // the final surface, whichever tool leaves it
  std::vector<std::string> notes;  // what else the program finishes
};

// Throws io::Error if there is no such pass.
Finishing find_finishing(const gcode::Program& program, const PassChoice& choice);

// Whether the program has set both X and Z.
bool is_placed(gcode::AxisMask known);
bool moves_along_z(const gcode::Segment& move);

}  // namespace trammel::turning
