// Runs LinuxCNC's interpreter in a process of its own, on private copies of the machine's files.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "gcode/program.h"
#include "gcode/protocol.h"

namespace trammel::gcode {

struct Interpretation {
  std::vector<State> states;
  std::vector<protocol::Message> notes;
  std::string blocks;  // of Pass::unrolled, one a line
  protocol::Ending ending{};
  std::string error;  // empty if LinuxCNC accepts the program
  int error_line = 0;
};

/// Gets each move as it is made. `own_line` counts in the file that holds the block.
using MoveSink = std::function<void(const Move& move, const State& state, int own_line)>;

Interpretation interpret(std::string_view text, const ReadOptions& options, protocol::Pass pass,
                         const MoveSink& sink);

}  // namespace trammel::gcode
