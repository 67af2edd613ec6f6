#pragma once

#include <string>
#include <vector>

#include "probe/model.h"
#include "probe/touches.h"

namespace trammel::probe {

struct FitOptions {
  Gauge gauge{};
  double servo_period = 0.001;  // s
  double max_scatter = 0.003;   // mm, the standard deviation of a touch
  bool release = false;         // the touches are G38.4 moves, leaving the surface
  bool drop_strays = true;      // leave out a few lone bad touches, instead of refusing them all
};

// Errors are pre-travel in mm: positive is late.
struct FittedTouch {
  Vec3 direction{};  // into the surface, in the probe's frame
  bool fast = false;
  double pretravel = 0;  // as at the map's feed
  double before = 0;     // from the sphere that fits best
  double after = 0;      // from a map made without this touch
};

struct Fit {
  EdgeModel edge{};
  Vec3 centre{};
  std::vector<FittedTouch> touches{};
  double scatter = 0;          // mm, of one slow touch
  double delay_deviation = 0;  // s
  double freedom = 0;          // the effective number of terms
  std::vector<std::string> warnings{};
};

// Throws io::Error, naming the touches, if the gauge was dirty, the stylus loose, or the sizes wrong.
[[nodiscard]] Fit fit_map(const Touches& touches, const FitOptions& options);

// One kind of error of the slow touches: errors_of(fit, &FittedTouch::before).
[[nodiscard]] std::vector<double> errors_of(const Fit& fit, double FittedTouch::*kind);

// The map round the level directions, which is what a bore or a wall sees; one value a degree.
[[nodiscard]] std::vector<double> level_pretravel(const EdgeModel& edge);

}  // namespace trammel::probe
