// How much faster than its joint each drive may go. The offset's own motion must fit in that.
#pragma once

#include <string>
#include <vector>

#include "wiring/installation.h"

namespace trammel::wiring {

enum class Rate { Velocity, Acceleration };

struct Headroom {
  Slide slide;
  Rate rate;
  double joint_limit;  // machine units and seconds
  double drive_limit;
  std::string source;  // of the drive's limit: "stepgen.0.maxvel"
  io::Location where;

  [[nodiscard]] double spare() const { return drive_limit - joint_limit; }
};

/// The tightest limit of each kind on each slide's step generator or PID loop, where it has one.
std::vector<Headroom> headrooms(const Installation& machine, const std::vector<Slide>& slides);

/// "max-velocity" or "max-acceleration".
const char* offset_limit_pin(Rate rate);
/// What volcomp is allowed, in machine units.
double offset_limit(const Installation& machine, Rate rate);

}  // namespace trammel::wiring
