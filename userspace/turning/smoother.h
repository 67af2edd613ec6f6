#pragma once

// A penalised regression spline (Eilers and Marx) that can also fit steps and sine waves. With a penalty on
// third differences it follows a parabola exactly, so it does not flatten a curve at the ends of the data.

#include <cstddef>
#include <span>
#include <vector>

#include "turning/gauge.h"
#include "turning/scan.h"

namespace trammel::turning {

struct SmootherShape {
  Interval z;
  double knot_spacing = 0;
  std::vector<Interval> steps{};      // the curve may change level across each
  std::vector<double> frequencies{};  // of waves, in 1/mm; their amplitude may change evenly along Z
};

class Smoother {
 public:
  // A wave whose length is `cutoff` comes through at half its size, and one half as long at 1.5 %.
  Smoother(SmootherShape shape, std::span<const ErrorPoint> points, double cutoff);

  // Without the waves.
  [[nodiscard]] double trend(double z) const;
  [[nodiscard]] double residual(const ErrorPoint& point) const;
  // Squared residuals plus the penalty.
  [[nodiscard]] double cost() const { return cost_; }
  // Minus twice the restricted log-likelihood, but for a constant: the best cutoff has the least.
  [[nodiscard]] double implausibility(double independent_points) const;

 private:
  struct Term {
    std::size_t column;
    double value;
  };
  void terms_at(double z, bool with_waves, std::vector<Term>& terms) const;
  [[nodiscard]] double value(double z, bool with_waves) const;

  SmootherShape shape_;
  std::size_t splines_;
  std::vector<double> coefficients_;
  double stiffness_ = 0;
  double cost_ = 0;
  double log_determinant_ = 0;
};

// The median distance between neighbours that differ. The points ascend in Z.
double typical_spacing(std::span<const ErrorPoint> points);

}  // namespace trammel::turning
