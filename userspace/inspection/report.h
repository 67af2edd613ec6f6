#pragma once

#include "inspection/inspection.h"
#include "report/page.h"

namespace trammel::inspection {

// The verdict, the part from above with its deviations in colour, and the worst points.
void add_inspection(report::Page& page, const Result& result);

}  // namespace trammel::inspection
