#include "thermal/linear_fit.h"

#include <cmath>

namespace trammel::thermal {

void LinearFit::observe(const numeric::Vector& row, const Estimate& observed) {
  const double weight = 1 / (observed.uncertainty * observed.uncertainty);
  for (std::size_t i = 0; i < row.size(); ++i) {
    right_[i] += weight * row[i] * observed.value;
    for (std::size_t j = 0; j < row.size(); ++j) {
      normal_(j, i) += weight * row[i] * row[j];
    }
  }
}

void LinearFit::observe(std::size_t unknown, const Estimate& observed) {
  numeric::Vector row(right_.size());
  row[unknown] = 1;
  observe(row, observed);
}

std::optional<std::vector<Estimate>> LinearFit::solve() const {
  const std::optional<numeric::Matrix> factor = numeric::cholesky(normal_);
  if (!factor) {
    return std::nullopt;
  }
  const numeric::Vector values = numeric::solve_cholesky(*factor, right_);
  const numeric::Matrix covariance = numeric::invert_cholesky(*factor);
  std::vector<Estimate> estimates;
  for (std::size_t i = 0; i < values.size(); ++i) {
    estimates.push_back({values[i], std::sqrt(covariance(i, i))});
  }
  return estimates;
}

}  // namespace trammel::thermal
