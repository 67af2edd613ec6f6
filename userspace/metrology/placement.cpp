#include "metrology/placement.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "io/error.h"
#include "metrology/fits.h"
#include "numeric/linear.h"

namespace trammel::metrology {
namespace {

void require_pairs(std::span<const Vec3> a, std::span<const Vec3> b) {
  if (a.size() != b.size()) {
    io::fail("{} points cannot be compared with {}", a.size(), b.size());
  }
}

// Horn's matrix, for points about their centroids: its leading eigenvector is the best quaternion.
numeric::Matrix horn_matrix(const std::vector<Vec3>& from, const std::vector<Vec3>& to) {
  numeric::Matrix horn(4, 4);
  for (std::size_t k = 0; k < from.size(); ++k) {
    const double along = dot(from[k], to[k]);
    const Vec3 about = cross(from[k], to[k]);
    horn(0, 0) += along;
    for (std::size_t i = 0; i < 3; ++i) {
      horn(0, i + 1) += about[i];
      horn(i + 1, 0) += about[i];
      for (std::size_t j = 0; j < 3; ++j) {
        horn(i + 1, j + 1) += from[k][i] * to[k][j] + from[k][j] * to[k][i] - (i == j ? along : 0);
      }
    }
  }
  return horn;
}

// Where several turns fit alike, they share the leading eigenvalue. The least of them is the
// projection of "no turn" on their eigenvectors.
Placement best_turn(const numeric::Matrix& horn) {
  const numeric::SymmetricEigen eigen = numeric::symmetric_eigen(horn);
  double w = 0;
  Vec3 v;
  for (std::size_t k = 0; k < 4; ++k) {
    if (eigen.values[3] - eigen.values[k] <= 1e-9 * (1 + eigen.values[3])) {
      const double share = eigen.vectors(0, k);
      w += share * share;
      v += Vec3{eigen.vectors(1, k), eigen.vectors(2, k), eigen.vectors(3, k)} * share;
    }
  }
  if (w < 1e-12) {  // half a turn
    w = eigen.vectors(0, 3);
    v = {eigen.vectors(1, 3), eigen.vectors(2, 3), eigen.vectors(3, 3)};
  }
  const auto turned = [&](const Vec3& axis) {
    return rotated(axis, normalized(v), 2 * std::atan2(norm(v), w));
  };
  return {turned({1, 0, 0}), turned({0, 1, 0}), turned({0, 0, 1}), {}};
}

}  // namespace

Vec3 turn(const Placement& placement, const Vec3& direction) {
  return placement.x_axis * direction.x + placement.y_axis * direction.y + placement.z_axis * direction.z;
}

Vec3 place(const Placement& placement, const Vec3& point) {
  return turn(placement, point) + placement.origin;
}

Placement inverse(const Placement& placement) {
  const auto back = [&](const Vec3& v) {
    return Vec3{dot(v, placement.x_axis), dot(v, placement.y_axis), dot(v, placement.z_axis)};
  };
  return {back({1, 0, 0}), back({0, 1, 0}), back({0, 0, 1}), -back(placement.origin)};
}

Placement compose(const Placement& outer, const Placement& inner) {
  return {turn(outer, inner.x_axis), turn(outer, inner.y_axis), turn(outer, inner.z_axis),
          place(outer, inner.origin)};
}

Placement placement_from(const Vec3& origin, const Vec3& angles) {
  const auto turned = [&](const Vec3& axis) {
    return rotated(rotated(rotated(axis, {1, 0, 0}, angles.x), {0, 1, 0}, angles.y), {0, 0, 1}, angles.z);
  };
  return {turned({1, 0, 0}), turned({0, 1, 0}), turned({0, 0, 1}), origin};
}

Vec3 angles_of(const Placement& placement) {
  const Vec3& x = placement.x_axis;
  const double level = std::hypot(x.x, x.y);
  const double about_y = std::atan2(-x.z, level);
  if (level < 1e-9) {  // X stands upright, so the turns about X and Z are one
    return {0, about_y, std::atan2(-placement.y_axis.x, placement.y_axis.y)};
  }
  return {std::atan2(placement.y_axis.z, placement.z_axis.z), about_y, std::atan2(x.y, x.x)};
}

Placement fit_placement(std::span<const Vec3> body, std::span<const Vec3> measured, const Placement& guess) {
  require_pairs(body, measured);
  if (body.empty()) {
    return guess;
  }
  const Vec3 body_middle = centroid(body);
  const Vec3 measured_middle = centroid(measured);
  std::vector<Vec3> from;
  std::vector<Vec3> to;
  for (std::size_t i = 0; i < body.size(); ++i) {
    from.push_back(turn(guess, body[i] - body_middle));
    to.push_back(measured[i] - measured_middle);
  }
  Placement fitted = compose(best_turn(horn_matrix(from, to)), guess);
  fitted.origin = measured_middle - turn(fitted, body_middle);
  return fitted;
}

double worst_distance_error(std::span<const Vec3> nominal, std::span<const Vec3> actual) {
  require_pairs(nominal, actual);
  double worst = 0;
  for (std::size_t i = 0; i < nominal.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      worst = std::max(worst, std::abs(norm(actual[i] - actual[j]) - norm(nominal[i] - nominal[j])));
    }
  }
  return worst;
}

}  // namespace trammel::metrology
