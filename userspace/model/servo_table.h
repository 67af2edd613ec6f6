#pragma once

#include <memory>
#include <string>
#include <vector>

#include "model/machine_model.h"
#include "realtime/error_table.h"

namespace trammel::model {

// The positions at which any of an axis's six errors has a sample, ascending.
std::vector<double> knot_positions(const MachineModel& model, std::size_t axis);

// The same function as the model, in the servo thread's form. Throws io::Error past rt::max_knots.
std::unique_ptr<rt::ErrorTable> servo_table(const MachineModel& model);

}  // namespace trammel::model
