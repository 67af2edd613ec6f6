#pragma once

#include <vector>

#include "deflection/pass.h"

namespace trammel::deflection {

/// For each leg, the few segments that follow its shifted stations without new kinks. Where the shift is
/// steady, a line stays a line and an arc an arc, to within `accuracy` mm. Pairs of arcs join these, to
/// within twice that. A leg that does not move has no segments.
std::vector<std::vector<gcode::Segment>> shifted_legs(const Pass& pass, double accuracy);

}  // namespace trammel::deflection
