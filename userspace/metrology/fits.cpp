#include "metrology/fits.h"

#include <cmath>
#include <cstddef>

#include "io/error.h"
#include "numeric/linear.h"

namespace trammel::metrology {
namespace {

// Points whose thinnest extent is a smaller part of their widest are taken to lack that dimension.
constexpr double least_aspect = 1e-4;

struct Spread {
  Vec3 extents;   // root mean square along the principal axes, ascending
  Vec3 thinnest;  // the first of those axes
};

Spread spread_of(std::span<const Vec3> points) {
  const Vec3 middle = centroid(points);
  numeric::Matrix scatter(3, 3);
  for (const Vec3& point : points) {
    const Vec3 arm = point - middle;
    for (std::size_t i = 0; i < 9; ++i) {
      scatter(i / 3, i % 3) += arm[i / 3] * arm[i % 3] / static_cast<double>(points.size());
    }
  }
  const numeric::SymmetricEigen eigen = numeric::symmetric_eigen(scatter);
  Spread spread;
  for (std::size_t i = 0; i < 3; ++i) {
    spread.extents[i] = std::sqrt(std::abs(eigen.values[i]));
    spread.thinnest[i] = eigen.vectors(i, 0);
  }
  return spread;
}

void require_points(std::span<const Vec3> points, std::size_t least, std::size_t dimensions,
                    const char* shape) {
  if (points.size() < least) {
    io::fail("a {} needs at least {} points, and there are {}", shape, least, points.size());
  }
  for (const Vec3& point : points) {
    if (!is_finite(point)) {
      io::fail("a point of the {} is not a finite number", shape);
    }
  }
  const Vec3 extents = spread_of(points).extents;
  if (!(extents[3 - dimensions] > least_aspect * extents.z)) {
    io::fail("the points lie {}, so they do not determine a {}",
             dimensions == 3 ? "in one plane" : "on one line", shape);
  }
}

// The algebraic fit: |p|² = 2 c·p + k is linear in c and k. The points are centred on the origin.
Round first_round(const std::vector<Vec3>& points, const std::vector<Vec3>& axes) {
  numeric::Matrix design(points.size(), axes.size() + 1);
  numeric::Vector squares;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < axes.size(); ++j) {
      design(i, j) = 2 * dot(points[i], axes[j]);
    }
    design(i, axes.size()) = 1;
    squares.push_back(dot(points[i], points[i]));
  }
  const numeric::Vector solution = numeric::least_squares(design, squares).solution;
  Round round;
  for (std::size_t j = 0; j < axes.size(); ++j) {
    round.centre += axes[j] * solution[j];
  }
  round.radius = std::sqrt(solution.back() + dot(round.centre, round.centre));
  return round;
}

// Gauss-Newton on the distances, with the centre free along `axes`.
Round fit_round(std::vector<Vec3> points, const std::vector<Vec3>& axes, std::optional<double> radius) {
  const Vec3 middle = centroid(points);
  for (Vec3& point : points) {
    point -= middle;
  }
  Round round = first_round(points, axes);
  round.radius = radius.value_or(round.radius);
  round.residuals.resize(points.size());
  numeric::Matrix slopes(points.size(), axes.size() + (radius ? 0 : 1));
  double moved = 1;
  for (int iteration = 0; iteration < 200; ++iteration) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      round.residuals[i] = norm(points[i] - round.centre) - round.radius;
      const Vec3 outward = normalized(points[i] - round.centre);
      for (std::size_t j = 0; j < slopes.cols(); ++j) {
        slopes(i, j) = j < axes.size() ? dot(outward, axes[j]) : 1;
      }
    }
    if (moved < 1e-9 * (1 + round.radius)) {
      round.centre += middle;
      return round;
    }
    const numeric::Vector step = numeric::least_squares(slopes, round.residuals).solution;
    for (std::size_t j = 0; j < axes.size(); ++j) {
      round.centre += axes[j] * step[j];
    }
    round.radius += radius ? 0 : step.back();
    moved = std::sqrt(numeric::dot(step, step));
  }
  io::fail("the points do not lie near any {}", axes.size() == 3 ? "sphere" : "circle");
}

}  // namespace

Round fit_sphere(std::span<const Vec3> points, std::optional<double> radius) {
  require_points(points, 4, 3, "sphere");
  return fit_round({points.begin(), points.end()}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, radius);
}

Round fit_circle(std::span<const Vec3> points, const Vec3& axis) {
  const Vec3 normal = normalized(axis);
  const Vec3 middle = centroid(points);
  std::vector<Vec3> flat;
  for (const Vec3& point : points) {
    flat.push_back(point - normal * dot(point - middle, normal));
  }
  require_points(flat, 3, 2, "circle");
  const Vec3 first = normalized(cross(normal, std::abs(normal.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  return fit_round(flat, {first, cross(normal, first)}, {});
}

Plane fit_plane(std::span<const Vec3> points, const Vec3& outward) {
  require_points(points, 3, 2, "plane");
  const Vec3 normal = spread_of(points).thinnest;
  Plane plane{centroid(points), dot(normal, outward) < 0 ? -normal : normal};
  for (const Vec3& point : points) {
    plane.residuals.push_back(dot(point - plane.point, plane.normal));
  }
  return plane;
}

Vec3 corner(const Plane& a, const Plane& b, const Plane& c, double offset) {
  const double volume = dot(a.normal, cross(b.normal, c.normal));
  if (!(std::abs(volume) > 1e-3)) {
    io::fail("the three planes do not meet in one point");
  }
  const auto level = [&](const Plane& plane) { return dot(plane.point, plane.normal) - offset; };
  return (cross(b.normal, c.normal) * level(a) + cross(c.normal, a.normal) * level(b) +
          cross(a.normal, b.normal) * level(c)) /
         volume;
}

Vec3 centroid(std::span<const Vec3> points) {
  Vec3 sum;
  for (const Vec3& point : points) {
    sum += point;
  }
  return points.empty() ? sum : sum / static_cast<double>(points.size());
}

}  // namespace trammel::metrology
