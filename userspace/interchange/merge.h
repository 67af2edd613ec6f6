#pragma once

// Joins errors that were measured one by one to a table; docs/importing.md gives the rules.

#include <optional>

#include "model/machine_model.h"

namespace trammel::interchange {

// The terms of `imported` take the place of whatever stands for the same errors in `base`. They were measured
// on lines through `at`, in machine coordinates; by default through the base's reference point.
model::MachineModel merge(const model::MachineModel& base, const model::MachineModel& imported,
                          const std::optional<Vec3>& at = {});

// For errors that were measured while the other's correction was in force, and so are what that left.
model::MachineModel sum(const model::MachineModel& base, const model::MachineModel& imported);

}  // namespace trammel::interchange
