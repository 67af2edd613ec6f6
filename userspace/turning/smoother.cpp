#include "turning/smoother.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "io/error.h"
#include "numeric/linear.h"
#include "numeric/statistics.h"

namespace trammel::turning {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

template <std::size_t size>
void add_penalty(numeric::Matrix& normal, std::size_t splines, const std::array<double, size>& difference,
                 double weight) {
  for (std::size_t first = 0; first + size <= splines; ++first) {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 0; k < size; ++k) {
        normal(first + i, first + k) += weight * difference[i] * difference[k];
      }
    }
  }
}

}  // namespace

Smoother::Smoother(SmootherShape shape, std::span<const ErrorPoint> points, double cutoff)
    : shape_(std::move(shape)),
      splines_(static_cast<std::size_t>((shape_.z.high - shape_.z.low) / shape_.knot_spacing) + 4) {
  const std::size_t columns = splines_ + shape_.steps.size() + 4 * shape_.frequencies.size();
  numeric::Matrix normal(columns, columns);
  numeric::Vector right(columns);
  std::vector<Term> terms;
  for (const ErrorPoint& point : points) {
    terms_at(point.z, true, terms);
    for (const Term& a : terms) {
      right[a.column] += a.value * point.error;
      for (const Term& b : terms) {
        normal(b.column, a.column) += a.value * b.value;
      }
    }
    cost_ += point.error * point.error;
  }
  const double per_knot = shape_.knot_spacing / std::max(typical_spacing(points), shape_.knot_spacing / 1000);
  stiffness_ = per_knot * std::pow(cutoff / (full_turn * shape_.knot_spacing), 6);
  add_penalty(normal, splines_, std::array{-1.0, 3.0, -3.0, 1.0}, stiffness_);
  // These two only settle what the data leave open.
  add_penalty(normal, splines_, std::array{-1.0, 1.0}, 1e-5 * per_knot);
  for (std::size_t i = splines_; i < columns; ++i) {
    normal(i, i) += 1e-2 * per_knot;
  }
  const std::optional<numeric::Matrix> factor = numeric::cholesky(normal);
  if (!factor) {
    io::fail("no curve can be fitted to the scan");
  }
  coefficients_ = numeric::solve_cholesky(*factor, right);
  constexpr double rounding = 1e-6;  // mm; keeps the logarithm of a perfect fit finite
  cost_ = std::max(cost_ - numeric::dot(coefficients_, right), 0.0) +
          rounding * rounding * static_cast<double>(points.size());
  for (std::size_t i = 0; i < columns; ++i) {
    log_determinant_ += 2 * std::log((*factor)(i, i));
  }
}

void Smoother::terms_at(double z, bool with_waves, std::vector<Term>& terms) const {
  const double knots = std::clamp(z - shape_.z.low, 0.0, shape_.z.high - shape_.z.low) / shape_.knot_spacing;
  const auto first = static_cast<std::size_t>(knots);
  const double t = knots - static_cast<double>(first);
  const double s = 1 - t;
  terms = {{first, s * s * s / 6},
           {first + 1, (3 * t * t * (t - 2) + 4) / 6},
           {first + 2, (3 * s * s * (s - 2) + 4) / 6},
           {first + 3, t * t * t / 6}};
  std::size_t column = splines_;
  for (const Interval& step : shape_.steps) {
    if (z > step.low) {
      terms.push_back({column, z >= step.high ? 1 : (z - step.low) / (step.high - step.low)});
    }
    ++column;
  }
  if (!with_waves) {
    return;
  }
  const double growth = 2 * (z - shape_.z.low) / (shape_.z.high - shape_.z.low) - 1;
  for (const double frequency : shape_.frequencies) {
    for (const double wave : {std::sin(full_turn * frequency * z), std::cos(full_turn * frequency * z)}) {
      terms.push_back({column++, wave});
      terms.push_back({column++, wave * growth});
    }
  }
}

double Smoother::value(double z, bool with_waves) const {
  std::vector<Term> terms;
  terms_at(z, with_waves, terms);
  double sum = 0;
  for (const Term& term : terms) {
    sum += coefficients_[term.column] * term.value;
  }
  return sum;
}

double Smoother::trend(double z) const { return value(z, false); }

double Smoother::residual(const ErrorPoint& point) const { return point.error - value(point.z, true); }

double Smoother::implausibility(double independent_points) const {
  return (independent_points - 3) * std::log(cost_) + log_determinant_ -
         static_cast<double>(splines_ - 3) * std::log(stiffness_);
}

double typical_spacing(std::span<const ErrorPoint> points) {
  std::vector<double> gaps;
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (points[i].z - points[i - 1].z > same_place) {
      gaps.push_back(points[i].z - points[i - 1].z);
    }
  }
  return numeric::median(std::move(gaps));
}

}  // namespace trammel::turning
