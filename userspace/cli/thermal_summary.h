#pragma once

#include "cli/summary.h"
#include "realtime/thermal_terms.h"

namespace trammel::cli {

// drift, expansion and squareness, three numbers each.
Summary thermal_summary(const rt::ThermalTerms& terms);

}  // namespace trammel::cli
