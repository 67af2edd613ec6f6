#pragma once

#include <numbers>

#include "realtime/probe_table.h"

namespace trammel::rt {

// A level pre-travel of 10 µm + 4 µm · cos(3 azimuth) at 0.5 mm/s, and a delay of 1.5 ms.
inline ProbeTable lobed_table() {
  ProbeTable table;
  table.trip = {.mapped = 1, .map = {0, std::numbers::pi / 2}, .speed = 0.5, .delay = 0.0015, .mean = 0.01};
  table.trip.map.terms[0][0] = 0.01;
  table.trip.map.terms[cosine_shape(3)][0] = 0.004 / shapes_at({1, 0, 0}, {})[cosine_shape(3)];
  return table;
}

}  // namespace trammel::rt
