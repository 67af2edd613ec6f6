#pragma once

#include "feed/reschedule.h"
#include "report/page.h"

namespace trammel::feed {

/// The load and the feed along the path, and each piece as it is left, coloured by the feed that cut it.
report::Page make_report(const gcode::Program& program, const Result& result);

/// Such as "T1, 10 mm ball (from --tool): at most 20000 mm³/min; feed 50 to 3000 mm/min".
std::string describe(int tool, const ToolPlan& plan);

}  // namespace trammel::feed
