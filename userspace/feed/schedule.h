#pragma once

#include <cstdint>
#include <vector>

#include "feed/load.h"
#include "feed/spans.h"

namespace trammel::feed {

enum class Mode : std::uint8_t {
  finishing,  // splits blocks where the load changes
  roughing,   // only sets F
};

struct ScheduleOptions {
  Mode mode = Mode::finishing;
  double growth = 0.25;  // the most new moves, as a part of the old; a short program may always gain 200
};

/// The new feeds, in the order of the path. A move that was not simulated has no span. `acceleration` is the
/// machine's, in mm/s².
std::vector<Span> schedule(const gcode::Program& program, const stock::Machining& machining,
                           const Loading& loading, const ScheduleOptions& options, double acceleration);

}  // namespace trammel::feed
