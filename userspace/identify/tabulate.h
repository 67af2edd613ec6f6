#pragma once

#include "identify/fit.h"
#include "model/machine_model.h"

namespace trammel::identify {

struct Tabulated {
  model::MachineModel model;
  double length_uncertainty = 0;  // standard, mm: the largest between two corners of the measured box
};

// Samples the fitted terms, with their uncertainties.
Tabulated tabulate(const Fit& fit);

}  // namespace trammel::identify
