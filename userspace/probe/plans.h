#pragma once

// The moves that touch a sphere or a ring gauge, with a stylus that points down. Positions are of the
// stylus ball's centre, in machine coordinates.

#include <string>
#include <vector>

#include "cycles/plan.h"
#include "probe/model.h"

namespace trammel::probe {

struct Site {
  Gauge gauge{};
  Stem stem{};
  Vec3 centre{};         // of a ring, at the depth to probe
  double radius = 0;     // from there to where the probe trips
  double clearance = 0;  // the Z at which the probe may move across
};

// Touches that are made in one descent, if the stem allows.
struct Sweep {
  std::vector<Vec3> directions{};  // of travel
  double feed = 0;                 // 0 is the plan's slow feed
};

struct Pattern {
  int meridians = 25;  // not a multiple of three, so that each lobe is met at other places
  int rings = 5;       // tilts on a sphere, besides straight down
  double slow_feed = 30;
  double second_feed = 120;  // 0 leaves the delay unmeasured
};

// Neighbouring meridians come in different passes, so that a slip shows as a zigzag and not as a lobe.
// Then a third of the touches come again at the second feed.
[[nodiscard]] std::vector<Sweep> calibration_sweeps(Gauge::Kind kind, const Pattern& pattern);
// 25 touches over a hemisphere, or 36 round a ring.
[[nodiscard]] std::vector<Sweep> check_sweeps(Gauge::Kind kind);

// Each search starts `margin` from the surface. Touches that would come near the stem are left out.
[[nodiscard]] cycles::Plan plan_for(const std::string& title, const Site& site,
                                    const std::vector<Sweep>& sweeps, const cycles::Settings& settings,
                                    double margin);

}  // namespace trammel::probe
