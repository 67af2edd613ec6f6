#include "metrology/fits.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "support/run.h"

namespace trammel::metrology {
namespace {

using test::contains;
using test::error_from;

TEST(FitSphere, FindsAnySphereFromItsUpperHalfWithinTheNoise) {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  for (int round = 0; round < 100; ++round) {
    const Vec3 centre{1000 * normal(random), 1000 * normal(random), 1000 * normal(random)};
    const double radius = 1 + 30 * std::abs(normal(random));
    std::vector<Vec3> points(40);
    for (Vec3& point : points) {
      const Vec3 way = normalized({normal(random), normal(random), std::abs(normal(random))});
      point = centre + way * (radius + 0.001 * normal(random));
    }
    EXPECT_LT(norm(fit_sphere(points).centre - centre), 0.003);
    EXPECT_NEAR(fit_sphere(points).radius, radius, 0.002);
    EXPECT_EQ(fit_sphere(points, radius).radius, radius);
    EXPECT_LT(norm(fit_sphere(points, radius).centre - centre), 0.002);
  }
}

TEST(FitSphere, RefusesPointsThatDoNotDetermineOne) {
  std::vector<Vec3> points{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}};
  EXPECT_TRUE(contains(error_from([&] { (void)fit_sphere(points); }), "at least 4"));
  points.push_back({0, -1, 1e-7});
  EXPECT_TRUE(contains(error_from([&] { (void)fit_sphere(points); }), "in one plane"));
  points.push_back({0, 0, std::nan("")});
  EXPECT_TRUE(contains(error_from([&] { (void)fit_sphere(points); }), "finite"));
}

TEST(FitCircle, LooksAlongTheAxisAndMeasuresByDistance) {
  // Two points lie 0.1 outside a circle of 5 and two inside, at several places along X.
  const Round circle =
      fit_circle(std::vector<Vec3>{{0, 7.1, 3}, {2, -3.1, 3}, {4, 2, 7.9}, {6, 2, -1.9}}, {-2, 0, 0});
  EXPECT_LT(norm(circle.centre - Vec3{3, 2, 3}), 1e-9);
  EXPECT_NEAR(circle.radius, 5, 1e-9);
  EXPECT_NEAR(circle.residuals[0], 0.1, 1e-9);
  EXPECT_TRUE(contains(error_from([] {
                         (void)fit_circle(std::vector<Vec3>{{0, 0, 0}, {1, 1, 5}, {2, 2, 0}});
                       }),
                       "on one line"));
}

TEST(Corner, IsWhereSkewFacesMeetOnceTheStylusIsTakenOff) {
  const Vec3 apex{10, 20, 30};
  const auto face = [&](const Vec3& way) {
    const Vec3 normal = normalized(way);
    const Vec3 along = cross(normal, {0.3, 0.5, 0.7});
    const Vec3 start = apex + normal * 3;
    return fit_plane(std::vector<Vec3>{start + along * 9, start + cross(normal, along) * 7, start - along},
                     way);
  };
  EXPECT_LT(norm(corner(face({-1, 0.1, 0}), face({0, 1, 0.2}), face({0.1, 0, 1}), 3) - apex), 1e-9);
  EXPECT_TRUE(contains(error_from([&] {
                         (void)corner(face({1, 0, 0}), face({0, 1, 0}), face({1, 1, 0}));
                       }),
                       "do not meet"));
}

}  // namespace
}  // namespace trammel::metrology
