#pragma once

#include <optional>
#include <vector>

#include "identify/basis.h"
#include "identify/layout.h"

namespace trammel::identify {

// What the places of the readings let a fit see, whatever their values.
struct Visibility {
  std::vector<rt::Term> unseen;
  std::vector<rt::Term> confounded;
};
Visibility visibility(const Layout& layout, rt::Chain chain);

// How a reading, or a known length, compares with what all the others say of it.
struct Check {
  double distance = 0;  // mm
  double score = 0;     // about chi-squared, with one degree for each coordinate
};

struct Fit {
  Layout layout;  // with the poses and features as solved
  Basis basis;
  Visibility visible;
  NormalEquations equations{};
  Posterior posterior{};
  double noise = 0;            // mm: the unit of the posterior's deviations
  std::vector<Vec3> before{};  // residuals of each sighting
  std::vector<Vec3> after{};
  std::vector<Check> checks{};  // each sighting, then each gauge
};

// The stacking order with the most evidence; XYZ unless another is clearly better.
rt::Chain likeliest_chain(const Layout& layout);

// Throws io::Error if the readings are too few.
Fit fit_machine(const Layout& layout, rt::Chain chain);

}  // namespace trammel::identify
