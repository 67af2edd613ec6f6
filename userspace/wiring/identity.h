#pragma once

#include "model/machine_model.h"
#include "wiring/installation.h"

namespace trammel::wiring {

/// What a table records of the machine that it was measured on.
model::MachineIdentity identity_of(const Installation& machine, const std::vector<Slide>& slides);

}  // namespace trammel::wiring
