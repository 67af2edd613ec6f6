#pragma once

#include "deflection/correct.h"
#include "deflection/fit.h"
#include "report/page.h"

namespace trammel::deflection {

/// The band's centre and width against radial depth: as probed, and as the networks have them.
void add_fit(report::Page& page, const Fit& fit);

/// The radial depth and the shift along the path.
void add_correction(report::Page& page, const Correction& correction);

}  // namespace trammel::deflection
