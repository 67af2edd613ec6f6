// A private tool table, in place of the one that LinuxCNC shares through ~/.tool.mmap.
#pragma once

#include <optional>

#include "gcode/protocol.h"

namespace trammel::interpreter {

void add_tool(const gcode::protocol::ToolEntry& tool);
/// With no number, the tool in the spindle. Nothing if there is no such tool.
std::optional<gcode::protocol::ToolEntry> tool_entry(std::optional<int> number);

}  // namespace trammel::interpreter
