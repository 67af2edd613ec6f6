#pragma once

// Scans on a running LinuxCNC. Failures throw io::Error.

#include <filesystem>
#include <functional>
#include <string>

#include "machine/controller.h"
#include "turning/evaluate.h"
#include "turning/scan_program.h"

namespace trammel::turning {

// Runs the file that holds `program`, on a machine that is on, homed and idle. `progress` gets the share
// done.
Measured run_scan(machine::Controller& controller, const std::filesystem::path& file,
                  const ScanProgram& program, const std::string& gaugescan,
                  const std::function<void(double)>& progress = {});

// The same in two halves, around a program that something else runs. For the second, the gauge must stand at
// the end of its path.
void begin_scan(const machine::Status& status, const ScanProgram& program, const std::string& gaugescan);
Measured end_scan(const machine::Status& status, const ScanProgram& program, const std::string& gaugescan);

}  // namespace trammel::turning
