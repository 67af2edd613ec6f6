#pragma once

// Linear regression with an independent normal prior on each coefficient.

#include "numeric/linear.h"

namespace trammel::probe {

// design * coefficients = targets, with the same noise in every row.
struct Equations {
  Equations() = default;
  Equations(numeric::Matrix columns, numeric::Vector values);

  numeric::Matrix design;
  numeric::Vector targets;
  numeric::Matrix gram;
  numeric::Vector moments;
};

struct Posterior {
  // `deviations` are the priors'; 0 leaves a column out. Throws io::Error if the equations break down.
  Posterior(const Equations& equations, numeric::Vector deviations, double row_noise);

  // Minus twice the logarithm of how likely the targets are, but for a constant and the noise's own part.
  [[nodiscard]] double cost() const;
  // By how much that would fall with further columns, whose coefficients have a prior deviation of 1.
  [[nodiscard]] double gain_from(const Equations& equations, const numeric::Matrix& columns) const;

  numeric::Vector priors;
  double noise = 0;
  numeric::Matrix covariance;  // of the coefficients, each in units of its prior deviation
  numeric::Vector scaled;      // their means, in the same units
  numeric::Vector values;      // and in the targets'
  numeric::Vector residuals;
  double log_determinant = 0;  // of the inverse of `covariance`
};

}  // namespace trammel::probe
