#include "turning/knots.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace trammel::turning {
namespace {

double miss_of_blocks(const std::vector<double>& curve, const std::vector<Knot>& knots) {
  double miss = 0;
  for (std::size_t k = 1; k < knots.size(); ++k) {
    const Knot& a = knots[k - 1];
    const Knot& b = knots[k];
    for (std::size_t i = a.index; i <= b.index; ++i) {
      const double share = static_cast<double>(i - a.index) / static_cast<double>(b.index - a.index);
      miss = std::max(miss, std::abs(a.value + share * (b.value - a.value) - curve[i]));
    }
  }
  return miss;
}

TEST(Knots, AParabolaTakesAsFewBlocksAsTheoryAllows) {
  // On x^2, a block with free ends spans sqrt(8 t), and one with an end on the curve (1 + sqrt 2) sqrt t.
  std::vector<double> curve;
  for (int i = 0; i <= 300; ++i) {
    curve.push_back(std::pow(i / 300.0, 2));
  }
  const double tolerance = std::pow(1 / (2 * (1 + std::sqrt(2)) + 3 * std::sqrt(8)), 2);
  EXPECT_EQ(fewest_blocks(curve, 1.1 * tolerance, 1).size(), 6U);
  EXPECT_EQ(fewest_blocks(curve, 0.95 * tolerance, 1).size(), 7U);
  EXPECT_EQ(fewest_blocks(curve, 0.26, 1).size(), 2U);
}

TEST(Knots, RandomCurvesAreHeldWithinTheToleranceOrHalfAStep) {
  std::mt19937 random(8);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int round = 0; round < 30; ++round) {
    const double pitch = 0.01 + 0.04 * uniform(random);
    const double phase = 6 * uniform(random);
    std::vector<double> curve;
    for (int i = 0; i <= 200; ++i) {
      curve.push_back(0.02 * std::sin(pitch * i + phase));
    }
    const std::vector<Knot> knots = fewest_blocks(curve, 0.001, 4);
    EXPECT_LE(miss_of_blocks(curve, knots), 0.001);
    EXPECT_EQ(knots.front().value, curve.front());
    EXPECT_EQ(knots.back().value, curve.back());
    for (std::size_t k = 1; k < knots.size(); ++k) {
      EXPECT_GE(knots[k].index, knots[k - 1].index + 4);
    }

    std::vector<double> ends_rounded = curve;
    for (double* end : {&ends_rounded.front(), &ends_rounded.back()}) {
      *end = 0.01 * std::round(*end / 0.01);
    }
    const std::vector<Knot> levels = quantised_blocks(ends_rounded, 0.01, 1);
    EXPECT_LE(miss_of_blocks(curve, levels), 0.0062);
    for (const Knot& knot : levels) {
      EXPECT_NEAR(std::remainder(knot.value, 0.01), 0, 1e-12);
    }
  }
}

}  // namespace
}  // namespace trammel::turning
