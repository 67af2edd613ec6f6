#pragma once

// The part of a scanned error that the next pass will repeat: no chatter, no chips.

#include <vector>

#include "turning/gauge.h"
#include "turning/scan.h"

namespace trammel::turning {

struct ErrorCurve {
  std::vector<ErrorPoint> knots;    // ascending in Z; never empty
  std::vector<ErrorPoint> chips{};  // the points that were left out
  double ripple = 0;                // amplitude of a sine as strong as what was filtered out

  // Linear between the knots, and level beyond them.
  [[nodiscard]] double at(double z) const;
};

// The error may change level across each of `steps`: the shoulders and fillets of the part. Waves shorter
// than `cutoff` are always filtered out, and longer ones where the scan is too noisy to show them.
ErrorCurve filter_scan(std::vector<ErrorPoint> points, std::vector<Interval> steps, double cutoff);

}  // namespace trammel::turning
