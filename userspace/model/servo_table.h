#pragma once

#include <memory>

#include "io/error.h"
#include "model/machine_model.h"
#include "realtime/error_table.h"

namespace trammel::model {

// Throws io::Error if the errors of an axis are sampled at more than rt::max_knots positions.
void check_knot_count(const MachineModel& model, const io::Location& where = {});

// The same function as the model, in the servo thread's form. Throws as check_knot_count does.
std::unique_ptr<rt::ErrorTable> servo_table(const MachineModel& model);

}  // namespace trammel::model
