#pragma once

// The readings as a linear problem in the machine's errors alone. Small moves of each pose, and of each
// uncertified feature, are free: they are projected out, so that what they could explain counts for nothing.

#include <utility>
#include <vector>

#include "identify/basis.h"
#include "identify/evidence.h"
#include "identify/layout.h"

namespace trammel::identify {

// How far each kind of value is trusted.
struct Weights {
  Vec3 axes{1, 1, 1};
  double noise = 0.0005;  // mm, of a coordinate of weight 1; to weigh lengths with a stated uncertainty
};

// There are three rows for each sighting, then one for each gauge. All are weighted.
class Problem {
 public:
  Problem(const Layout& layout, const Weights& weights);

  [[nodiscard]] numeric::Matrix design(const Basis& basis) const;
  [[nodiscard]] NormalEquations equations(const numeric::Matrix& design) const;
  [[nodiscard]] const numeric::Vector& values() const { return values_; }
  [[nodiscard]] double weight(std::size_t row) const { return rows_[row].weight; }
  // Rows less what the poses and features take up.
  [[nodiscard]] double freedom() const { return freedom_; }
  // How much the free moves let the fit of one row follow the value of another.
  [[nodiscard]] double leverage(std::size_t row, std::size_t other) const;

  // The layout after the moves that suit these coefficients best.
  [[nodiscard]] Layout moved(const Basis& basis, const numeric::Vector& coefficients) const;

 private:
  struct Row {
    double weight = 1;
    double value = 0;
    std::vector<std::pair<std::size_t, double>> moves;  // how each free move changes it
  };

  void add_rows(const Weights& weights);
  void invert_moves();
  [[nodiscard]] std::size_t first_move_of_feature(std::size_t feature) const {
    return 6 * layout_.poses.size() + 3 * feature;
  }
  [[nodiscard]] numeric::Vector best_moves(const double* column) const;
  void project(double* column) const;

  const Layout& layout_;
  double size_;                // turns are scaled by it, to be lengths
  std::vector<Vec3> centres_;  // about which each pose turns
  std::vector<Row> rows_;
  numeric::Matrix inverse_;  // of the moves' normal matrix
  numeric::Vector values_;
  double freedom_ = 0;
};

}  // namespace trammel::identify
