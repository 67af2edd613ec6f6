#pragma once

// From what the gauge or the probe saw to errors of diameter.

#include <string>
#include <vector>

#include "cycles/log.h"
#include "realtime/gauge_sampler.h"
#include "turning/plan.h"
#include "turning/scan.h"

namespace trammel::turning {

struct Measured {
  Scan scan;
  double zero_shift = 0;  // of diameter: how much the known diameter changed the readings
  std::vector<std::string> notes{};
};

// The samples are in order of time, in mm and work coordinates. Both throw io::Error if part of the scan is
// missing, or the gauge did not behave as one.
Measured evaluate_scan(const ScanPlan& plan, const std::vector<rt::GaugeSample>& samples);
// The log's first station is the reference, and each further one a span.
Measured evaluate_touches(const ScanPlan& plan, const cycles::Log& log);

}  // namespace trammel::turning
