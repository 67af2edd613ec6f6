#pragma once

// Moves a finishing pass against the error that a scan found. All sizes of error are diameters, in mm.

#include <optional>
#include <string>
#include <vector>

#include "turning/error_curve.h"
#include "turning/passes.h"

namespace trammel::turning {

struct CorrectOptions {
  PassChoice choice{};
  double tolerance = 0.001;  // between the new path and the filtered error
  double step = 0;           // if not 0, corrections are multiples of this instead
  double cutoff = 12;        // along Z: shorter waves are chatter
  double max_correction = 0.2;
  std::optional<double> allowance{};  // on the radius, in place of the scan's own
  bool expand_cycles = false;         // write a G70 out as plain moves even if none of them changes
};

struct Corrected {
  std::string text;
  std::vector<std::string> notes;
  Side side;
  Outline outline;
  ErrorCurve error;
  ErrorCurve correction;  // what is added to the diameter
  std::size_t moves = 0;  // of the old program, in the finishing passes
  std::size_t added_blocks = 0;
  double largest_correction = 0;  // with its sign
  double largest_miss = 0;        // between the correction and the filtered error
  double sharpest_bend = 0;       // radians, at an added block
};

// Throws io::Error for a correction that is too large, leaves nothing to cut, or cannot be written.
Corrected correct_finishing(const gcode::Program& program, const Scan& scan, const CorrectOptions& options);

}  // namespace trammel::turning
