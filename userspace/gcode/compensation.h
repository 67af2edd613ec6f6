// The path of the tool centre under G41 and G42, as LinuxCNC's interpreter works it out.
#pragma once

#include "gcode/program.h"

namespace trammel::gcode {

/// Fills Program::compensated and compensated_begin, if the program needs them. `own_lines` has a MoveSink's
/// line number for each move. Throws io::Error if LinuxCNC cannot compensate the path.
void add_compensated_path(Program& program, const std::vector<int>& own_lines);

/// Whether moves[index] leads onto the compensated path or off it, and so does not follow its programmed
/// line.
bool leads_compensation(const Program& program, std::size_t index);

}  // namespace trammel::gcode
