#include "system/lathe_rig.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "machine/lathe_plant.h"

namespace trammel::test {

machine::SimulationOptions lathe() {
  machine::SimulationOptions options;
  options.config = machine::sim_config("lathe");
  return options;
}

std::string turning_pass(double diameter, double z) {
  return fmt::format(
      "G21 G18 G7 G90 G94 G64 P0.001\nT1 M6\nG43\nG97 S3000 M3\nG0 X{} Z66\nG1 Z{} F3000\nX60\nG0 Z80\n",
      diameter, z);
}

double worst_form_error(double diameter, double from_z, double to_z, bool inside) {
  double worst = 0;
  for (int i = 0; from_z + i <= to_z; ++i) {
    worst = std::max(worst, std::abs(machine::plant::diameter_at(from_z + i, inside).form - diameter));
  }
  return worst;
}

}  // namespace trammel::test
