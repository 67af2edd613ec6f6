#pragma once

#include <vector>

#include "deflection/pass.h"

namespace trammel::deflection {

/// For each leg, the few segments that follow its shifted stations to within `accuracy` mm: lines for a line,
/// and arcs for an arc. A leg that does not move has none.
std::vector<std::vector<gcode::Segment>> shifted_legs(const Pass& pass, double accuracy);

}  // namespace trammel::deflection
