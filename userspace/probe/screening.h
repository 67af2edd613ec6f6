#pragma once

// Finds what is wrong with a calibration, before any of it gets into a map.

#include <cstddef>
#include <optional>
#include <vector>

#include "probe/regression.h"

namespace trammel::probe {

struct Stray {
  std::size_t sample = 0;
  double excess = 0;  // of pre-travel over what the others foretell, mm; dirt makes it negative
};

// The ball's place against the gauge changed once, part of the way through.
struct Slip {
  std::size_t sample = 0;  // the first after it
  double distance = 0;     // mm
  double noise = 0;        // of the samples once it is allowed for, mm
};

struct Screening {
  std::vector<Stray> strays{};  // the worst first
  std::optional<Slip> slip{};
  double noise = 0;          // of the other samples about what a seat can cause, mm
  std::size_t earliest = 0;  // the one of those that tripped soonest
};

// `normals` are the surface's, in the machine's frame, one a sample.
[[nodiscard]] Screening screen(const std::vector<Sample>& samples, const std::vector<Vec3>& normals);

}  // namespace trammel::probe
