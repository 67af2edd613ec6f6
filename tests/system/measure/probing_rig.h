#pragma once

#include <vector>

#include "cycles/plan.h"
#include "measure/virtual_artifact.h"
#include "system/rig.h"

namespace trammel::test {

// A perfect mill that moves quickly, and feeds to match. A slow touch is latched within 1 µm.
inline machine::SimulationOptions quick_perfect_mill(const std::vector<machine::plant::Body>& bodies = {}) {
  machine::SimulationOptions options = mill(machine::plant::Preset::perfect, bodies);
  options.ini = measure::quick_mill();
  return options;
}

inline constexpr cycles::Settings quick_feeds{.traverse_feed = 40'000, .fast_feed = 1800, .back_off = 0.06};

inline std::vector<std::string> with_quick_feeds(std::vector<std::string> arguments) {
  arguments.insert(arguments.end(),
                   {"--traverse-feed=40000", "--fast-feed=1800", "--back-off=0.06", "--repeats=1"});
  return arguments;
}

}  // namespace trammel::test
