#include "realtime/lobe_map.h"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

namespace trammel::rt {
namespace {

// Every term is about 1 µm.
LobeMap random_lobe_map(unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> term(-0.001, 0.001);
  LobeMap map{0, std::numbers::pi / 2, {direction_at(std::numbers::pi / 2, seed), {0.1, -0.05, 0}}};
  for (TiltSeries& series : map.terms) {
    for (double& value : series) {
      value = term(random);
    }
  }
  return map;
}

TEST(LobeMap, IsFlatAtAndNearBothPoles) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    const LobeMap map = random_lobe_map(seed);
    for (const double z : {-1.0, 1.0}) {
      const double at_pole = pretravel(map, {0, 0, z});
      for (const double off : {1e-200, 1e-9, 1e-5}) {
        const Vec3 near = normalized({off * std::cos(seed), off * std::sin(seed), z});
        EXPECT_NEAR(pretravel(map, near), at_pole, 10 * off * off + 1e-15) << seed;
      }
    }
  }
}

TEST(LobeMap, HasNoStepOrKinkAtTheSeam) {
  constexpr double step = 1e-6;
  const LobeMap map = random_lobe_map(1);
  for (const double seam : {0.0, std::numbers::pi}) {
    for (const double tilt : {0.1, 0.8, std::numbers::pi / 2, 2.0}) {
      const auto at = [&](double off) { return pretravel(map, direction_at(tilt, seam + off)); };
      EXPECT_NEAR((at(step) - at(0)) / step, (at(0) - at(-step)) / step, 1e-4);
    }
  }
}

TEST(LobeMap, IsTheSumOfItsShapesAndSeries) {
  const LobeMap map = random_lobe_map(2);
  for (int i = 0; i < 50; ++i) {
    const Vec3 direction = direction_at(0.04 * i, 2.4 * i);
    const Shapes shapes = shapes_at(direction, map.cusps);
    const TiltSeries series = tilt_series_at(direction, map.lowest_tilt, map.highest_tilt);
    double sum = 0;
    for (std::size_t shape = 0; shape < shape_count; ++shape) {
      for (std::size_t order = 0; order < tilt_orders; ++order) {
        sum += map.terms[shape][order] * shapes[shape] * series[order];
      }
    }
    EXPECT_NEAR(pretravel(map, direction), sum, 1e-14);
    const double fade = std::hypot(shapes[cosine_shape(1)], shapes[sine_shape(1)]);
    for (std::size_t harmonic = 1; harmonic <= max_harmonic; ++harmonic) {
      EXPECT_NEAR(shapes[cosine_shape(harmonic)], fade * std::cos(2.4 * i * static_cast<double>(harmonic)),
                  1e-11);
      EXPECT_NEAR(shapes[sine_shape(harmonic)], fade * std::sin(2.4 * i * static_cast<double>(harmonic)),
                  1e-11);
    }
  }
}

TEST(LobeMap, HasThreeSharpCusps) {
  const Cusps cusps{direction_at(std::numbers::pi / 2, 0.4)};
  for (int cusp = 0; cusp < 3; ++cusp) {
    const auto at = [&](double off) {
      return cusps_at(direction_at(std::numbers::pi / 2, 0.4 + cusp * 2 * std::numbers::pi / 3 + off), cusps);
    };
    EXPECT_GT(at(0) - at(0.001), 0.001);
    EXPECT_GT(at(0) - at(-0.001), 0.001);
  }
}

}  // namespace
}  // namespace trammel::rt
