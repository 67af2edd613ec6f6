#include "identify/problem.h"

#include <algorithm>
#include <cmath>

namespace trammel::identify {
namespace {

constexpr double default_gauge_weight = 4;
constexpr double muted_weight = 1e-9;
constexpr double least_noise = 5e-6;  // mm: the model is first order, and no truer than this
constexpr double usual_noise = 1e-3;  // mm: assumed in part, where the readings are too few to show theirs
constexpr double enough_freedom = 10;

Vec3 unit_along(std::size_t axis) {
  Vec3 unit{};
  unit[axis] = 1;
  return unit;
}

}  // namespace

Problem::Problem(const Layout& layout, const Weights& weights)
    : layout_(layout), size_(norm(layout.box.high - layout.box.low) / 2), centres_(layout.poses.size()) {
  std::vector<double> counts(layout.poses.size());
  for (const Sighting& sighting : layout.sightings) {
    Vec3& centre = centres_[sighting.pose];
    centre += (sighting.reading->position - centre) / ++counts[sighting.pose];
  }
  add_rows(weights);
  invert_moves();
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    values_.push_back(rows_[row].value);
    freedom_ += weight(row) == muted_weight ? 0 : 1 - leverage(row, row);
  }
  freedom_ = std::round(freedom_);
  project(values_.data());
}

void Problem::add_rows(const Weights& weights) {
  for (const Sighting& sighting : layout_.sightings) {
    const Vec3 expected = layout_.expected(sighting);
    const Vec3 arm = (expected - centres_[sighting.pose]) / size_;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double weight = sighting.muted ? muted_weight : weights.axes[axis];
      Row row{weight,
              weight * (expected - sighting.reading->position)[axis],
              {{6 * sighting.pose + axis, weight}}};
      for (std::size_t k = 0; k < 3; ++k) {
        row.moves.emplace_back(6 * sighting.pose + 3 + k, weight * cross(unit_along(k), arm)[axis]);
        if (!layout_.certified) {
          row.moves.emplace_back(first_move_of_feature(sighting.feature) + k,
                                 weight * metrology::turn(layout_.poses[sighting.pose], unit_along(k))[axis]);
        }
      }
      rows_.push_back(std::move(row));
    }
  }
  for (const Gauge& gauge : layout_.gauges) {
    const Vec3 between = layout_.features[gauge.a].position - layout_.features[gauge.b].position;
    const auto& uncertainty = gauge.known->uncertainty;
    const double weight =
        uncertainty ? std::clamp(weights.noise / *uncertainty, 1e-3, 30.0) : default_gauge_weight;
    Row row{weight, weight * (norm(between) - gauge.known->length), {}};
    for (std::size_t k = 0; k < 3; ++k) {
      row.moves.emplace_back(first_move_of_feature(gauge.a) + k, weight * normalized(between)[k]);
      row.moves.emplace_back(first_move_of_feature(gauge.b) + k, -weight * normalized(between)[k]);
    }
    rows_.push_back(std::move(row));
  }
}

// Some moves change nothing: turning a ball bar about itself, or moving an uncertified artifact one way and
// its poses the other. A slight ridge keeps those at zero.
void Problem::invert_moves() {
  const std::size_t count = first_move_of_feature(layout_.certified ? 0 : layout_.features.size());
  numeric::Matrix normal(count, count);
  for (const Row& row : rows_) {
    for (const auto& [i, a] : row.moves) {
      for (const auto& [j, b] : row.moves) {
        normal(i, j) += a * b;
      }
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    normal(i, i) += 1e-9 * (normal(i, i) + 1);
  }
  const auto factor = numeric::cholesky(normal);
  if (!factor) {
    io::fail_at(layout_.file(), "the poses cannot be solved from these readings");
  }
  inverse_ = numeric::invert_cholesky(*factor);
}

double Problem::leverage(std::size_t row, std::size_t other) const {
  double sum = 0;
  for (const auto& [i, a] : rows_[row].moves) {
    for (const auto& [j, b] : rows_[other].moves) {
      sum += a * inverse_(i, j) * b;
    }
  }
  return sum;
}

numeric::Vector Problem::best_moves(const double* column) const {
  numeric::Vector pull(inverse_.rows());
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    for (const auto& [move, effect] : rows_[row].moves) {
      pull[move] += effect * column[row];
    }
  }
  return numeric::product(inverse_, pull);
}

void Problem::project(double* column) const {
  const numeric::Vector moves = best_moves(column);
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    for (const auto& [move, effect] : rows_[row].moves) {
      column[row] -= effect * moves[move];
    }
  }
}

numeric::Matrix Problem::design(const Basis& basis) const {
  numeric::Matrix design(rows_.size(), basis.shapes().size());
  for (std::size_t i = 0; i < layout_.sightings.size(); ++i) {
    const Sighting& sighting = layout_.sightings[i];
    const std::vector<Vec3> effects = basis.effects(sighting.joints, sighting.reading->tool_length);
    for (std::size_t column = 0; column < effects.size(); ++column) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        design(3 * i + axis, column) = weight(3 * i + axis) * effects[column][axis];
      }
    }
  }
  for (std::size_t column = 0; column < design.cols(); ++column) {
    project(&design(0, column));
  }
  return design;
}

NormalEquations Problem::equations(const numeric::Matrix& design) const {
  const double assumed = std::max(enough_freedom - freedom_, 0.0) / 2;
  return {numeric::gram(design), numeric::transposed_product(design, values_),
          numeric::dot(values_, values_) + freedom_ * least_noise * least_noise +
              assumed * usual_noise * usual_noise,
          freedom_ + assumed};
}

Layout Problem::moved(const Basis& basis, const numeric::Vector& coefficients) const {
  numeric::Vector wanted(rows_.size());
  std::vector<Vec3> errors(layout_.sightings.size());
  std::transform(rows_.begin(), rows_.end(), wanted.begin(), [](const Row& row) { return -row.value; });
  for (std::size_t i = 0; i < layout_.sightings.size(); ++i) {
    const Sighting& sighting = layout_.sightings[i];
    const std::vector<Vec3> effects = basis.effects(sighting.joints, sighting.reading->tool_length);
    for (std::size_t column = 0; column < effects.size(); ++column) {
      errors[i] += effects[column] * coefficients[column];
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      wanted[3 * i + axis] += weight(3 * i + axis) * errors[i][axis];
    }
  }
  const numeric::Vector moves = best_moves(wanted.data());
  const auto triple = [&](std::size_t first) {
    return Vec3{moves[first], moves[first + 1], moves[first + 2]};
  };
  Layout next = layout_;
  for (std::size_t pose = 0; pose < next.poses.size(); ++pose) {
    const metrology::Placement turn =
        metrology::placement_from(centres_[pose] + triple(6 * pose), triple(6 * pose + 3) / size_);
    next.poses[pose].origin -= centres_[pose];
    next.poses[pose] = metrology::compose(turn, next.poses[pose]);
  }
  for (std::size_t feature = 0; !next.certified && feature < next.features.size(); ++feature) {
    next.features[feature].position += triple(first_move_of_feature(feature));
  }
  for (std::size_t i = 0; i < errors.size(); ++i) {
    next.sightings[i].joints = next.expected(next.sightings[i]) - errors[i];
  }
  return next;
}

}  // namespace trammel::identify
