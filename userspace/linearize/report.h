#pragma once

#include "linearize/linearize.h"
#include "report/page.h"

namespace trammel::linearize {

/// The figures, each block's error before and after, the rotary angles, and the methods if they were
/// compared.
void add_linearization(report::Page& page, const Result& result, const Settings& settings);

}  // namespace trammel::linearize
