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
  protocol::Ending ending{};
  std::string error;  // empty if LinuxCNC accepts the program
  int error_line = 0;
};

/// Gets each move as it is made. `own_line` counts in the file that holds the block.
using MoveSink = std::function<void(const Move& move, const State& state, int own_line)>;

/// With `compensate`, only the moves' geometry and `own_line` have meaning.
Interpretation interpret(std::string_view text, const ReadOptions& options, bool compensate,
                         const MoveSink& sink);

}  // namespace trammel::gcode
