// Makes a file, as an editor or a CAM system saved it, into one that LinuxCNC reads.
#pragma once

#include "gcode/program.h"
#include "gcode/protocol.h"

namespace trammel::gcode {

/// Mends the encoding and the line ends, with a note for each change. Throws io::Error for what is no text.
void mend_text(Program& program);
/// After LinuxCNC has rejected a line: replaces typographic characters outside comments, from that line on.
/// False if the line has none.
bool mend_line(Program& program, int number);
/// Adds the end that the interpreter missed.
void mend_ending(Program& program, const protocol::Ending& ending);
/// "\n" or "\r\n", as on the first line.
std::string_view line_end_of(std::string_view text);

}  // namespace trammel::gcode
