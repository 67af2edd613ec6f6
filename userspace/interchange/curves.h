#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "model/machine_model.h"

namespace trammel::interchange {

// The curve that has `value(position, direction)` at these positions, which may come in any order and more
// than once. It gets a reverse only if that differs.
model::Curve sampled(std::vector<double> positions, const std::function<double(double, double)>& value);

// Keeps the `most` samples that matter most. Returns the largest change that this makes.
double thin(model::Curve& curve, std::size_t most);

}  // namespace trammel::interchange
