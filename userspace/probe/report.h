#pragma once

#include "probe/fit.h"
#include "report/page.h"

namespace trammel::probe {

// The map as a polar plot and over tilt and azimuth, before and after, and its figures.
void add_fit(report::Page& page, const Fit& fit);

// A page of only that.
[[nodiscard]] report::Page fit_report(const Fit& fit, const Gauge& gauge);

}  // namespace trammel::probe
