#pragma once

#include <vector>

#include "machine/plant.h"
#include "measure/artifact.h"
#include "metrology/placement.h"

namespace trammel::measure {

// The artifact as bodies for the virtual machine: each sphere on a stem that stands on a base, and each
// corner as that of a cube.
std::vector<machine::plant::Body> bodies_of(const Artifact& artifact, const metrology::Placement& placement);

}  // namespace trammel::measure
