#pragma once

#include "system/rig.h"

namespace trammel::test {

/// sim_configs/lathe: a 56 mm bar from Z0 to Z65, and a tool that cuts up to 30 µm undersize as it warms.
machine::SimulationOptions lathe();

/// The lines that load the turning tool, start the spindle, and cut `diameter` from the front as far as `z`.
std::string turning_pass(double diameter, double z);

/// The largest true error of diameter between two Z, ripple aside, in mm.
double worst_form_error(double diameter, double from_z, double to_z, bool inside = false);

}  // namespace trammel::test
