#pragma once

#include <vector>

#include "machine/plant.h"
#include "machine/simulation.h"
#include "measure/artifact.h"
#include "metrology/placement.h"

namespace trammel::measure {

// The artifact as bodies for the virtual machine: each sphere on a stem that stands on a base, and each
// corner as that of a cube.
std::vector<machine::plant::Body> bodies_of(const Artifact& artifact, const metrology::Placement& placement);

// INI values that give sim_configs/mill rapids of 1 m/s and a quick task loop, for long cycles.
std::vector<machine::IniSetting> quick_mill();

}  // namespace trammel::measure
