#pragma once

// The one checker of the guarantee that an offset never steps.

#include <gtest/gtest.h>

#include <cmath>
#include <span>

#include "realtime/offset_limiter.h"

namespace trammel::test {

// `offsets` holds one value for each of consecutive servo cycles, in the units of `limits`.
// `rounding` is how far each may be from the true one.
inline ::testing::AssertionResult never_steps(std::span<const double> offsets, const rt::OffsetLimits& limits,
                                              double period, double rounding = 1e-12) {
  if (offsets.size() < 3) {
    return ::testing::AssertionFailure() << "only " << offsets.size() << " cycles were recorded";
  }
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const double step = i < 1 ? 0 : offsets[i] - offsets[i - 1];
    const double change = i < 2 ? 0 : step - (offsets[i - 1] - offsets[i - 2]);
    if (!(std::abs(offsets[i]) <= limits.size + rounding)) {
      return ::testing::AssertionFailure() << "cycle " << i << ": offset " << offsets[i];
    }
    if (std::abs(step) > limits.velocity * period + 2 * rounding) {
      return ::testing::AssertionFailure() << "cycle " << i << ": velocity " << step / period;
    }
    if (std::abs(change) > limits.acceleration * period * period + 4 * rounding) {
      return ::testing::AssertionFailure() << "cycle " << i << ": acceleration " << change / period / period;
    }
  }
  return ::testing::AssertionSuccess();
}

}  // namespace trammel::test
