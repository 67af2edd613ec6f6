#include "realtime/offset_limiter.h"

#include <gtest/gtest.h>

#include <limits>
#include <random>
#include <vector>

#include "support/never_steps.h"

namespace trammel::rt {
namespace {

TEST(NeverSteps, CatchesEachKindOfBreach) {
  const auto passes = [](const std::vector<double>& offsets) {
    return static_cast<bool>(test::never_steps(offsets, {10, 2, 1}, 1));
  };
  EXPECT_TRUE(passes({0, 1, 3, 5, 6, 6}));
  EXPECT_FALSE(passes({9, 10, 11}));
  EXPECT_FALSE(passes({0, 3, 6}));
  EXPECT_FALSE(passes({0, 0, 2}));
  EXPECT_FALSE(passes({0, 0, std::nan("")}));
  EXPECT_FALSE(passes({}));
}

TEST(OffsetLimiter, NeverStepsWhateverTheTarget) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> unit(-1, 1);
    const auto decades = [&](double count) { return std::pow(10, count * unit(random)); };
    const OffsetLimits limits{0.1 * decades(1.5), 2 * decades(1.5), 50 * decades(2)};
    const double period = 0.001 * decades(0.7);
    OffsetLimiter limiter;
    std::vector<double> offsets{0, 0};
    for (int stretch = 0; stretch < 30; ++stretch) {
      const double level = 2 * limits.size * unit(random);
      const double slope = limits.velocity * period * unit(random) * 1.5;
      const double noise = random() % 3 == 0 ? limits.size * decades(2) / 100 : 0;
      const auto kind = random() % 8;
      for (auto cycle = random() % 200; cycle > 0; --cycle) {
        const double target = level + slope * static_cast<double>(cycle) + noise * unit(random);
        const double scale = kind == 0   ? std::numeric_limits<double>::quiet_NaN()
                             : kind == 1 ? std::numeric_limits<double>::infinity()
                             : kind == 2 ? 1e300
                                         : 1.0;
        offsets.push_back(limiter.follow(target * scale, limits, period));
      }
    }
    ASSERT_TRUE(test::never_steps(offsets, limits, period)) << "seed " << seed;
  }
}

TEST(OffsetLimiter, ReachesAStepQuicklyAndWithoutOvershoot) {
  const OffsetLimits limits;
  for (const double target : {1e-6, 5e-5, 1.3e-4, 0.0019, 0.0021, 0.02, 0.7, 1.0}) {
    OffsetLimiter limiter;
    const double enough = target / limits.velocity + limits.velocity / limits.acceleration + 0.003;
    for (int cycle = 0; cycle < enough * 1000; ++cycle) {
      ASSERT_LE(limiter.follow(target, limits, 0.001), target + 1e-12);
    }
    EXPECT_NEAR(limiter.offset(), target, 1e-12);
    EXPECT_NEAR(limiter.velocity(), 0, 1e-9);
  }
}

TEST(OffsetLimiter, FollowsASmoothTargetWithoutLag) {
  OffsetLimiter limiter;
  for (int cycle = 0; cycle < 2000; ++cycle) {
    const double target = 0.1 * (1 - std::cos(0.015 * cycle));  // 1.5 mm/s and 22 mm/s^2
    ASSERT_NEAR(limiter.follow(target, {}, 0.001), target, 1e-12);
  }
}

TEST(OffsetLimiter, ReturnsSmoothlyWithinLimitsThatShrink) {
  OffsetLimiter limiter;
  std::vector<double> offsets;
  offsets.reserve(3000);
  for (int cycle = 0; cycle < 3000; ++cycle) {
    offsets.push_back(limiter.follow(1, cycle < 300 ? OffsetLimits{} : OffsetLimits{0.1, 0.5}, 1e-3));
  }
  EXPECT_TRUE(test::never_steps(offsets, {}, 1e-3));
  EXPECT_NEAR(offsets[1000] - offsets[1001], 0.5e-3, 1e-12);
  EXPECT_NEAR(offsets.back(), 0.1, 1e-12);
}

}  // namespace
}  // namespace trammel::rt
