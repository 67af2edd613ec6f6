// Where to cut a block so that each part keeps a tolerance.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "linearize/block.h"

namespace trammel::linearize {

enum class Method {
  fewest,   // the paper's, refined until no part can be spared
  paper,    // the paper's count, resized once for equal errors; it may miss the tolerance
  uniform,  // the paper's count, evenly spaced; it may miss the tolerance
  bisect,   // halves each part that misses
};
inline constexpr std::array<std::string_view, 4> method_names{"fewest", "paper", "uniform", "bisect"};

/// More parts than this are refused.
inline constexpr std::size_t max_parts = 200'000;

struct Spacing {
  std::vector<Knot> knots;     // from t = 0 to t = 1; empty if the block needs more than max_parts
  std::vector<double> errors;  // of each part
  double undivided = 0;        // the error of the block as one part
};

/// The result is a parameter so that its memory serves many blocks.
void divide(const Block& block, double tolerance, Method method, Spacing& spacing);

}  // namespace trammel::linearize
