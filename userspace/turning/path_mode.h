#pragma once

#include <span>
#include <string>
#include <vector>

#include "gcode/rewriter.h"

namespace trammel::turning {

// Under `G64 P`, LinuxCNC merges lines that are straight within Q, which defaults to P. That would undo the
// blocks added to `moves`, so this sets Q to 0. Returns notes for the user, also on G61.
std::vector<std::string> protect_added_blocks(const gcode::Program& program,
                                              std::span<const std::size_t> moves, gcode::Rewriter& rewriter);

}  // namespace trammel::turning
