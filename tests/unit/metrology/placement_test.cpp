#include "metrology/placement.h"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

namespace trammel::metrology {
namespace {

double gap(const Placement& a, const Placement& b) {
  return norm(a.x_axis - b.x_axis) + norm(a.y_axis - b.y_axis) + norm(a.z_axis - b.z_axis) +
         norm(a.origin - b.origin);
}

Placement refitted(const Placement& truth, const std::vector<Vec3>& body, const Placement& guess = {}) {
  std::vector<Vec3> measured = body;
  for (Vec3& point : measured) {
    point = place(truth, point);
  }
  return fit_placement(body, measured, guess);
}

const std::vector<Vec3> flat_triangle{{0, 0, 0}, {100, 0, 0}, {20, 70, 0}};

TEST(Placement, IsFoundFromAFlatBodyAndSurvivesAnglesAndInversion) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> any(-3.2, 3.2);
  for (int round = 0; round < 200; ++round) {
    const Placement truth = placement_from(Vec3{any(random), any(random), any(random)} * 100,
                                           {any(random), any(random), any(random)});
    EXPECT_LT(gap(refitted(truth, flat_triangle), truth), 1e-8);
    EXPECT_LT(gap(placement_from(truth.origin, angles_of(truth)), truth), 1e-8);
    EXPECT_LT(gap(compose(inverse(truth), truth), {}), 1e-9);
  }
}

TEST(Placement, IsFoundAtAndNearHalfATurnAndUpright) {
  constexpr double pi = std::numbers::pi;
  for (const Vec3& angles :
       {Vec3{0, 0, pi}, Vec3{0, 0, pi - 1e-5}, Vec3{0.3, pi / 2, 0.1}, Vec3{0.3, -pi / 2, 0.1}}) {
    const Placement truth = placement_from({1, 2, 3}, angles);
    EXPECT_LT(gap(refitted(truth, flat_triangle), truth), 1e-7);
    EXPECT_LT(gap(placement_from(truth.origin, angles_of(truth)), truth), 1e-7);
  }
}

TEST(Placement, KeepsFromTheGuessWhatThePointsLeaveOpen) {
  const Placement guess = placement_from({}, {0.5, 0, 0.2});
  const Placement shifted = placement_from({4, 5, 6}, {0.5, 0, 0.2});
  EXPECT_LT(gap(refitted(shifted, {{10, 20, 30}}, guess), shifted), 1e-9);
  const Placement turned = placement_from({4, 5, 6}, {0.5, 0, 0.25});
  EXPECT_LT(gap(refitted(turned, {{0, 0, 0}, {100, 0, 0}}, guess), turned), 1e-9);
}

TEST(WorstDistanceError, IgnoresAShiftAndFindsAStretch) {
  EXPECT_NEAR(worst_distance_error(flat_triangle, std::vector<Vec3>{{5, 5, 5}, {104.99, 5, 5}, {25, 75, 5}}),
              0.01, 1e-12);
}

}  // namespace
}  // namespace trammel::metrology
