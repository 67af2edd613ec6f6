#pragma once

// A plan as G-code. The plan itself follows the program's end, as TOML in comments, so that one file is all
// that `turn scan` needs.

#include <filesystem>
#include <string>
#include <string_view>

#include "cycles/plan.h"
#include "turning/plan.h"

namespace trammel::turning {

struct ScanProgram {
  ScanPlan plan;
  std::filesystem::path log;  // that a touch probe's cycle writes
};

// It ends with `%`, because M2 would reset the work coordinate system.
std::string write_scan_program(const ScanProgram& program);
// Throws io::Error unless the text is, line for line, what write_scan_program() gives for its plan.
ScanProgram read_scan_program(std::string_view text, const std::string& name);

// The text of `<name>.ngc`, which holds no other O-word for LinuxCNC to remember. With a touch probe, it
// calls the subroutine `cycle`. At the end of the scan it runs the line `then`, and returns to where it
// began.
std::string write_scan_subroutine(const ScanPlan& plan, const std::string& name, const std::string& cycle,
                                  const std::string& then);

// The same plan for a touch probe.
cycles::Plan probing_cycle(const ScanPlan& plan);

}  // namespace trammel::turning
