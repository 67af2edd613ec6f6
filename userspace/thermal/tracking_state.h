#pragma once

// What one refresh leaves for the next.

#include <array>
#include <filesystem>
#include <string>

#include "thermal/readings.h"
#include "thermal/terms.h"
#include "thermal/work_offsets.h"

namespace trammel::thermal {

// A touch repeats only with the same posts, probe and feed.
struct BaselineConditions {
  std::string plan;  // its fingerprint
  int tool = 0;
  double slow_feed = 0;
};

using SensorCoefficients = std::array<rt::ThermalTerms, rt::max_sensors>;  // per kelvin

struct TrackingState {
  BaselineConditions conditions;
  Readings baseline;
  OffsetsAt last;
  SensorCoefficients parked{};  // of sensors that were frozen at the last refresh
};

// Throws io::Error, saying what differs.
void require_same(const BaselineConditions& baseline, const BaselineConditions& now);

// Makes the present temperatures those at which the layer's terms hold. A frozen sensor has none, and
// on thawing would add again what the refresh has measured; so its coefficients go to `parked`, and
// return at the first refresh at which it works.
void refer_sensors(rt::ThermalLayer& layer, const Temperatures& working, SensorCoefficients& parked);

std::string format_state(const TrackingState& state);
TrackingState read_state(const std::filesystem::path& path);

}  // namespace trammel::thermal
