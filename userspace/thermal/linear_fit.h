#pragma once

#include <optional>
#include <vector>

#include "numeric/linear.h"
#include "thermal/terms.h"

namespace trammel::thermal {

// Weighted least squares, with the uncertainty of each unknown.
class LinearFit {
 public:
  explicit LinearFit(std::size_t unknowns) : normal_(unknowns, unknowns), right_(unknowns) {}

  // row · unknowns = value ± uncertainty
  void observe(const numeric::Vector& row, const Estimate& observed);
  // One unknown alone.
  void observe(std::size_t unknown, const Estimate& observed);

  // Nothing if the observations leave an unknown open.
  [[nodiscard]] std::optional<std::vector<Estimate>> solve() const;

 private:
  numeric::Matrix normal_;
  numeric::Vector right_;
};

}  // namespace trammel::thermal
