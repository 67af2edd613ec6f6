#pragma once

#include <cmath>
#include <memory>

#include "realtime/error_table.h"

namespace trammel::rt {

// Every kind of term, over 0 to 500 mm. Each `phase` gives another machine.
inline std::unique_ptr<ErrorTable> wavy_table(double phase) {
  auto table = std::make_unique<ErrorTable>();
  table->squareness = Vec3{1e-4, -2e-4, 1e-4} * std::cos(phase);
  table->drift = Vec3{0.05, -0.02, 0.1} * std::sin(phase);
  table->thermal.sensors[1] = {20, {{0.002, 0, -0.003}, {1e-5, 1e-5, 1e-5}, {}}};
  for (AxisTable& axis : table->axes) {
    for (Knot& knot : axis.knots) {
      const double at = 500.0 * static_cast<double>(axis.count++) / (max_knots - 1);
      const Vec3 wave{std::sin(at / 30 + phase), std::cos(at / 50), std::sin(at / 80)};
      knot = {at, 0.01, wave * 0.01, wave * 3e-5};
    }
  }
  return table;
}

}  // namespace trammel::rt
