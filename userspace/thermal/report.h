#pragma once

#include "report/page.h"
#include "thermal/history.h"

namespace trammel::thermal {

// The nine terms, the temperatures and the jumps against time. The history must not be empty.
void add_history(report::Page& page, const History& history);

}  // namespace trammel::thermal
