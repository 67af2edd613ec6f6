#include "cli/turn_options.h"

#include "turning/profile.h"

namespace trammel::cli {

void FinishingOptions::declare(Options& options, const char* file_help, const char* tool_flag) {
  options.add("FINISH", file, file_help).required().input();
  options.add("--ini", ini, "The machine's INI file, for its tools, offsets and start-up modes").input();
  options.add("--side", side, "Which surface, if the program turns both or does not show which")
      .one_of({"outside", "inside"});
  options.add(tool_flag, tool, "Whose cuts; by default the tool that leaves most of the surface");
}

gcode::Program FinishingOptions::read(const Context& context) const {
  gcode::Program program =
      gcode::read_program(file, {ini.empty() ? gcode::Machine{} : gcode::read_machine(ini)});
  context.warn(program.notes);
  if (ini.empty() && !turning::states_its_modes(program)) {
    context.warn(io::located({program.name},
                             "G7 or G8, or G20 or G21, is not stated. X is taken as a radius and "
                             "sizes as mm until they are; --ini reads the machine's start-up modes."));
  }
  return program;
}

turning::PassChoice FinishingOptions::choice() const {
  return {side.empty() ? std::nullopt : std::optional(side == "inside"), tool};
}

Summary scan_summary(const turning::Measured& measured) {
  Summary summary;
  summary.count("points", measured.scan.points.size())
      .error("worst_diameter_error", turning::worst_error(measured.scan.points))
      .error("zero_shift", measured.zero_shift);
  return summary;
}

Summary correction_summary(const turning::Scan& scan, const turning::Corrected& corrected) {
  Summary summary;
  summary.text("side", corrected.side.name())
      .count("scan_points", scan.points.size())
      .count("outliers", corrected.error.chips.size())
      .error("ripple", corrected.error.ripple)
      .count("finishing_moves", corrected.moves)
      .count("added_blocks", corrected.added_blocks)
      .error("largest_correction", corrected.largest_correction)
      .error("largest_miss", corrected.largest_miss)
      .number("sharpest_bend", corrected.sharpest_bend * 1e3, 2, "mrad");
  return summary;
}

}  // namespace trammel::cli
