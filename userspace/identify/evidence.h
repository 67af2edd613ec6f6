#pragma once

// Bayesian least squares in which the data choose the prior. Each coefficient is normal about zero, with a
// variance that is a sum over the groups that hold it. A group is admitted only if it raises the logarithm of
// the marginal likelihood (the evidence) by its price, so what the data cannot show stays exactly zero.
// Variances are in units of the noise's, which is estimated too.

#include <cstddef>
#include <optional>
#include <vector>

#include "numeric/linear.h"

namespace trammel::identify {

// Of the problem design * coefficients = values + noise.
struct NormalEquations {
  numeric::Matrix gram;    // design' design
  numeric::Vector moment;  // design' values
  double squares = 0;      // values' values
  double freedom = 0;      // independent values
};

struct Group {
  struct Member {
    std::size_t column;
    double weight;  // its share of the group's variance
  };
  double price = 0;
  double largest = 0;  // standard deviation, in the unit of the values
  // A machine with one real curve is likely to have others, so they cost less after the first.
  std::optional<double> later_price{};
  std::vector<Member> members{};
};

struct Posterior {
  numeric::Vector prior;            // variance of each coefficient
  numeric::Vector mean;             // of each coefficient
  std::vector<std::size_t> active;  // the coefficients with a prior above zero
  numeric::Matrix root;             // of the active ones: their covariance is root' root
  double misfit = 0;                // squared residuals, plus the prior's penalty
  double log_evidence = 0;
  double parameters = 0;  // in effect

  // Of the sum of the coefficients, each times its weight.
  [[nodiscard]] double variance_of(const numeric::Vector& weights) const;
};

Posterior posterior(const NormalEquations& equations, numeric::Vector prior);

// The posterior under the best prior found. Its evidence has the groups' prices taken off.
Posterior select_prior(const NormalEquations& equations, const std::vector<Group>& groups);

}  // namespace trammel::identify
