#pragma once

// Which of a LobeMap's terms some touches can determine, and how large each is thought to be at first.

#include <cstddef>
#include <vector>

#include "realtime/vec3.h"

namespace trammel::probe {

enum class Richness {
  seat,  // only what a probe's seat and the machine's geometry can cause, so that dirt stands out
  full,
};

// With few meridians, smooth lobes and cusps explain the same data, and a fit keeps to whichever it
// starts from.
enum class Start { both, cusps, smooth };

// Its prior deviation is `share` times its group's size.
struct Term {
  std::size_t shape = 0;
  std::size_t order = 0;  // in tilt
  std::size_t group = 0;
  double share = 0;
};

struct Terms {
  std::vector<Term> all{};  // without the constant; the cusps come last
  std::size_t first_cusp = 0;
  std::vector<double> sizes{};  // of each group, as a share of the touches' spread
  std::size_t meridians = 0;    // evenly spaced, on which the touches lie; 0 if more than 18, or none
};

[[nodiscard]] Terms choose_terms(const std::vector<Vec3>& directions, Richness richness, Start start);

}  // namespace trammel::probe
