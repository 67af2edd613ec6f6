#pragma once

// Judges compensation on the virtual machine, by its truth.

#include <vector>

#include "identify/readings.h"
#include "realtime/vec3.h"

namespace trammel::machine {
class Controller;
}

namespace trammel::measure {

struct Verification {
  std::vector<Vec3> targets;  // G53
  std::vector<Vec3> before;   // where the tip truly is for each, with no compensation
  std::vector<Vec3> after;    // and with what is in force
};

// A grid of 4 x 3 x 3 that fills the box of the readings to within 3% of its walls, in the order of a short
// path.
std::vector<Vec3> grid_within(const std::vector<identify::Reading>& readings);

// Clears the table, and moves to each target.
Verification verify(machine::Controller& controller, const std::vector<Vec3>& targets);

}  // namespace trammel::measure
