#pragma once

#include "gcode/program.h"
#include "stock/cutter.h"

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::stock {

struct KnownCutter {
  Cutter cutter;
  std::string source;  // such as "--tool" or "the comment on line 3"
};

struct Tools {
  /// By gcode::State::tool, which is 0 before the first tool change. Only tools that feed are listed.
  std::map<int, KnownCutter> cutters;
  std::vector<std::string> notes;

  /// Null if nothing describes the tool, or if it is none of the four shapes.
  [[nodiscard]] const Cutter* find(int tool) const;
};

/// The cutter for each tool that the program feeds with: from `given`, else from the program's CAM
/// comments, else from the machine's tool table. A single given cutter also serves the moves before
/// the first tool change.
Tools find_cutters(const gcode::Program& program, std::span<const NumberedCutter> given);

/// Gives G41 and G42 the given diameters, unless the machine has a tool table of its own.
void offer_diameters(gcode::Machine& machine, std::span<const NumberedCutter> given);

/// Reads a CAM comment such as "T2 D=6.35 CR=0. - ZMIN=-28.8 - FLAT END MILL".
std::optional<NumberedCutter> cutter_from_comment(std::string_view comment, double mm_per_unit);

}  // namespace trammel::stock
