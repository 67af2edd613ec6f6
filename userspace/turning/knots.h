#pragma once

// Where to break one move so that straight blocks follow a curve.

#include <cstddef>
#include <vector>

namespace trammel::turning {

struct Knot {
  std::size_t index = 0;  // into the curve's evenly spaced values
  double value = 0;
};

// Both results begin and end with the curve's own first and last value.

// The fewest blocks that stay within `tolerance`, and of those the closest. Knots lie on the curve, or a half
// or a whole tolerance to either side of it. No block spans fewer than `shortest` intervals, unless the whole
// curve does or the tolerance cannot be held otherwise.
std::vector<Knot> fewest_blocks(const std::vector<double>& curve, double tolerance, std::size_t shortest);

// Park and Park's method: the curve is rounded to multiples of `step`, and a block ends wherever that
// changes. Where their block would stray more than half a step, the level is held until `shortest` before the
// change.
std::vector<Knot> quantised_blocks(const std::vector<double>& curve, double step, std::size_t shortest);

}  // namespace trammel::turning
