#pragma once

#include <string>
#include <vector>

#include "model/machine_model.h"

namespace trammel::identify {

// One term of a model as people read it: in µm, µrad or ppm.
struct TermFigure {
  rt::Term term;
  std::string meaning;  // "straightness of X in Y"
  model::Source source;
  double value = 0;        // of a curve, its range
  double uncertainty = 0;  // standard; of a curve, the largest
  std::string unit;
  double scale = 1;  // from mm or radians to `unit`
};

// The 21 errors and the scales, and the drifts if there are any.
std::vector<TermFigure> term_figures(const model::MachineModel& model);

}  // namespace trammel::identify
