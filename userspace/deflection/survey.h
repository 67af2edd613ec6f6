// Finds a program's side cuts, and the stock that each of them meets.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "deflection/material.h"
#include "deflection/pass.h"
#include "stock/machining.h"

namespace trammel::deflection {

/// A program, with the cutters that it uses.
struct Job {
  gcode::Program program;
  stock::Tools tools;
};

/// Moves are placed on a piece by its own work coordinates.
struct Piece {
  gcode::Frame frame;
  Material material;
};

struct PlacedPass {
  Pass pass;
  int piece = 0;  // key in Survey::pieces
  Vec3 origin;    // of the program's work coordinates, on the piece
};

struct Survey {
  std::map<int, Piece> pieces;
  std::vector<PlacedPass> passes;
  /// The lines of the tool's side cuts that cannot be moved, by what completes "because ...".
  std::map<std::string, std::vector<int>> left_alone;
};

/// Cuts the stock with the `earlier` programs and then with `job`, and notes the passes of `tool` in that.
/// With no stock in `setup` there is material everywhere. Throws io::Error.
Survey survey(const Job& job, int tool, std::span<const Job> earlier, const stock::Setup& setup);

}  // namespace trammel::deflection
