#pragma once

// The moves that probe an artifact's features, with a stylus that points down.

#include <string>

#include "cycles/plan.h"
#include "measure/artifact.h"
#include "measure/setup.h"

namespace trammel::measure {

enum class Purpose {
  Locate,  // few touches, which forgive a poor placement
  Measure,
};

// A corner's touches come face by face, equally many on each: those that look along its Z, X, then Y.
cycles::Station station_for(const Feature& feature, const Setup& setup, Purpose purpose);

// In machine coordinates, with one station for each of `features`, which are some or all of `artifact`.
// Throws io::Error if the stylus cannot reach one, or would run into a sphere on the way.
cycles::Plan plan_for(const Artifact& features, const Artifact& artifact, const Setup& setup,
                      const cycles::Settings& settings, Purpose purpose = Purpose::Measure);

}  // namespace trammel::measure
