#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "metrology/placement.h"

namespace trammel::measure {

// How an artifact lies, and how it is touched: with the artifact, all that shapes its cycle. It is kept
// beside the cycle, so that the cycle can be resumed or its log read later.
struct Setup {
  metrology::Placement placement{};   // into G53 positions at which the stylus ball's centre is there
  double ball = 6;                    // diameter of the stylus ball
  double margin = 2;                  // how far a surface may lie from where it is expected
  int sphere_points = 5;              // or 9
  std::optional<double> clearance{};  // G53 Z; by default just above the highest feature
};

std::string format_setup(const Setup& setup);
// Throws io::Error. `name` is for messages.
Setup parse_setup(std::string_view text, const std::string& name);

}  // namespace trammel::measure
