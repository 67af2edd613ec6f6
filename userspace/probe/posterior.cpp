#include "probe/posterior.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include "io/error.h"

namespace trammel::probe {
namespace {

double log_determinant_of(const numeric::Matrix& factor) {
  double sum = 0;
  for (std::size_t i = 0; i < factor.rows(); ++i) {
    sum += 2 * std::log(factor(i, i));
  }
  return sum;
}

}  // namespace

Equations::Equations(numeric::Matrix columns, numeric::Vector values)
    : design(std::move(columns)),
      targets(std::move(values)),
      gram(numeric::gram(design)),
      moments(numeric::transposed_product(design, targets)) {}

Posterior::Posterior(const Equations& equations, numeric::Vector deviations, double row_noise)
    : priors(std::move(deviations)), noise(row_noise), values(priors.size()) {
  const std::size_t size = priors.size();
  numeric::Matrix precision = numeric::Matrix::identity(size);
  numeric::Vector pull(size);
  for (std::size_t j = 0; j < size; ++j) {
    const double factor = priors[j] / (noise * noise);
    pull[j] = equations.moments[j] * factor;
    for (std::size_t i = 0; i < size; ++i) {
      precision(i, j) += equations.gram(i, j) * priors[i] * factor;
    }
  }
  const std::optional<numeric::Matrix> factor = numeric::cholesky(precision);
  if (!factor) {
    io::fail("the touches do not determine a map");
  }
  covariance = numeric::invert_cholesky(*factor);
  scaled = numeric::solve_cholesky(*factor, pull);
  log_determinant = log_determinant_of(*factor);
  std::ranges::transform(scaled, priors, values.begin(), std::multiplies{});
  residuals = numeric::product(equations.design, values);
  std::ranges::transform(equations.targets, residuals, residuals.begin(), std::minus{});
}

double Posterior::cost() const {
  return numeric::dot(residuals, residuals) / (noise * noise) + numeric::dot(scaled, scaled) +
         log_determinant;
}

double Posterior::gain_from(const Equations& equations, const numeric::Matrix& columns) const {
  const double variance = noise * noise;
  numeric::Matrix overlap = numeric::transposed_product(equations.design, columns);
  for (std::size_t k = 0; k < columns.cols(); ++k) {
    for (std::size_t j = 0; j < priors.size(); ++j) {
      overlap(j, k) *= priors[j] / variance;
    }
  }
  const numeric::Matrix explained =
      numeric::transposed_product(overlap, numeric::product(covariance, overlap));
  numeric::Matrix precision = numeric::gram(columns);
  for (std::size_t j = 0; j < columns.cols(); ++j) {
    for (std::size_t i = 0; i < columns.cols(); ++i) {
      precision(i, j) = precision(i, j) / variance + (i == j ? 1 : 0) - explained(i, j);
    }
  }
  const std::optional<numeric::Matrix> factor = numeric::cholesky(precision);
  if (!factor) {
    return -std::numeric_limits<double>::infinity();
  }
  const numeric::Vector pull = numeric::transposed_product(columns, residuals);
  return numeric::dot(pull, numeric::solve_cholesky(*factor, pull)) / (variance * variance) -
         log_determinant_of(*factor);
}

}  // namespace trammel::probe
