#pragma once

// Pictures and tables for the reports of the `turn` commands.

#include <vector>

#include "report/page.h"
#include "report/plots.h"
#include "turning/correct.h"
#include "turning/plan.h"

namespace trammel::turning {

// The path of the ball's centre, with the finished profile unless that is empty.
report::Svg draw_plan(const Outline& outline, const ScanPlan& plan);
// The profile, marked where the scan has points.
report::Svg draw_scanned_profile(const Outline& outline, const Side& side, const Scan& scan);

// In µm, with a break at each gap in the scan.
report::Series error_series(const char* name, const std::vector<ErrorPoint>& points, report::Colour colour);
report::Svg draw_errors(const char* title, std::vector<report::Series> series);

void add_unreached(report::Page& page, const std::vector<Unreached>& unreached);
// The scan, what the filter made of it, the correction, and the error to expect.
void add_correction(report::Page& page, const Scan& scan, const Corrected& corrected);

}  // namespace trammel::turning
