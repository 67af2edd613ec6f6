#pragma once

#include <strings.h>

#include <cmath>
#include <cstdlib>
#include <string>

#include "hal_components/hal_module.h"

namespace trammel::hal {

// Millimetres in a machine unit, from a units= argument spelt as [TRAJ]LINEAR_UNITS may be.
inline double millimetres_per_unit(Instance& hal, const Argument& units) {
  const std::string text = hal.argument(units, "mm");
  const auto is = [&text](const char* word) { return strcasecmp(text.c_str(), word) == 0; };
  char* end = nullptr;
  const double per_millimetre = std::strtod(text.c_str(), &end);
  const auto near = [&](double value) { return *end == '\0' && std::abs(per_millimetre / value - 1) < 1e-3; };
  if (is("in") || is("inch") || is("imperial") || near(1 / 25.4)) {
    return 25.4;
  }
  if (!is("mm") && !is("metric") && !near(1)) {
    hal.fail("units=" + text + " is neither mm nor inch");
  }
  return 1;
}

}  // namespace trammel::hal
