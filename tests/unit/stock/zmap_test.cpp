#include "stock/zmap.h"

#include <gtest/gtest.h>
#include <tbb/task_arena.h>

#include <cmath>
#include <numbers>
#include <random>

#include "support/run.h"

namespace trammel::stock {
namespace {

using std::numbers::pi;

constexpr Box block{{0, 0, -10}, {40, 30, 0}};
constexpr std::array<Cutter, 4> shapes{
    {{Shape::flat, 6}, {Shape::ball, 6}, {Shape::bull, 6, 1}, {Shape::vee, 6, 0, pi / 2}}};

double removed(ZMap& map, const Cutter& cutter, const std::vector<Stroke>& strokes) {
  double volume = 0;
  for (const Removal& removal : map.cut(cutter, strokes)) {
    volume += removal.volume;
  }
  return volume;
}

std::vector<Stroke> random_strokes(std::size_t count) {
  std::mt19937 random(5);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  std::vector<Stroke> strokes;
  for (std::size_t n = 0; n < count; ++n) {
    const Vec3 from{between(-3, 43), between(-3, 33), between(-11, 1)};
    const double reach = n % 5 == 0 ? 0 : 4;
    strokes.push_back(
        {from, from + Vec3{between(-1, 1) * reach, between(-1, 1) * reach, n % 3 == 0 ? 0 : between(-4, 4)}});
  }
  return strokes;
}

TEST(ZMap, SlotsMatchTheirClosedForms) {
  constexpr double depth = 4;
  const std::array<double, 4> sections{6 * depth, 6 * (depth - 3) + pi * 9 / 2, 6 * depth - 2 * (1 - pi / 4),
                                       6 * depth - 9};
  for (std::size_t n = 0; n < shapes.size(); ++n) {
    for (const double skew : {0.0, 7.0}) {
      ZMap map(block, default_grid(block, 6));
      const double expected = sections[n] * 40 * std::hypot(60, skew) / 60;
      EXPECT_NEAR(removed(map, shapes[n], {{{-10, 12.03, -depth}, {50, 12.03 + skew, -depth}}}), expected,
                  0.003 * expected)
          << describe(shapes[n]);
      EXPECT_NEAR(pass_section(shapes[n], 6, depth), sections[n], 1e-3);
    }
  }
}

TEST(ZMap, APocketMatchesItsClosedFormAndTheVolumeLeft) {
  ZMap map(block, 0.15);
  const double before = map.volume();
  std::vector<Stroke> strokes{{{10, 10, -3}, {10, 20, -3}}, {{30, 10, -3}, {30, 20, -3}}};
  for (int pass = 0; pass <= 4; ++pass) {
    strokes.push_back({{10, 10 + 2.5 * pass, -3}, {30, 10 + 2.5 * pass, -3}});
  }
  const double volume = removed(map, shapes[0], strokes);
  EXPECT_NEAR(volume, 3 * (26 * 16 - (4 - pi) * 9), 0.003 * volume);
  EXPECT_NEAR(before - map.volume(), volume, 0.1);
  EXPECT_EQ(removed(map, shapes[0], strokes), 0);
}

TEST(ZMap, ARasterParallelToTheGridDoesNotAlias) {
  ZMap map(block, 0.1);
  const Cutter cutter{Shape::flat, 2};
  removed(map, cutter, {{{-2, 5, -1}, {42, 5, -1}}});
  for (int pass = 1; pass <= 8; ++pass) {
    const double y = 5 + 0.25 * pass;
    EXPECT_NEAR(removed(map, cutter, {{{-2, y, -1}, {42, y, -1}}}), 0.25 * 40, 0.1) << pass;
  }
}

TEST(ZMap, ASweepEqualsManySmallStamps) {
  const std::vector<Stroke> strokes = random_strokes(30);
  for (const Cutter& cutter : shapes) {
    ZMap map(block, 0.5);
    map.cut(cutter, strokes);
    const Tiles& tiles = map.tiles();
    for (std::size_t sample = 0; sample < 400; ++sample) {
      const std::size_t column = sample * 37 % 80;
      const std::size_t row = sample * 7 % 59;
      double stamped = 0;
      for (const Stroke& stroke : strokes) {
        const Vec3 start = stroke.from - Vec3{tiles.sample_x(column, row), tiles.sample_y(column, row), 0};
        for (int k = 0; k <= 1000 && std::hypot(start.x, start.y) < 9; ++k) {
          const Vec3 at = start + (stroke.to - stroke.from) * (k / 1000.0);
          const double distance = std::hypot(at.x, at.y);
          stamped = distance < 3 ? std::min(stamped, at.z + underside_height(cutter, distance)) : stamped;
        }
      }
      ASSERT_NEAR(tiles.heights[tiles.index(column, row)], std::max(stamped, -10.0), 0.006)
          << describe(cutter);
    }
  }
}

TEST(ZMap, TheResultIsTheSameForAnyNumberOfThreads) {
  const std::vector<Stroke> strokes = random_strokes(200);
  const auto with_threads = [&](int threads) {
    ZMap map(block, 0.1);
    std::vector<float> numbers;
    tbb::task_arena(threads).execute([&] {
      for (const Removal& removal : map.cut(shapes[1], strokes)) {
        numbers.insert(numbers.end(), {removal.volume, removal.depth, removal.offset});
      }
    });
    numbers.insert(numbers.end(), map.tiles().heights.begin(), map.tiles().heights.end());
    return numbers;
  };
  const std::vector<float> alone = with_threads(1);
  EXPECT_TRUE(alone == with_threads(2));
  EXPECT_TRUE(alone == with_threads(7));
}

TEST(ZMap, ReportsHowTheCutterMeetsTheMaterial) {
  ZMap map(block, 0.05);
  const Removal side = map.cut(shapes[0], std::vector<Stroke>{{{5, -2, -4}, {15, -2, -4}}})[0];
  EXPECT_NEAR(side.depth, 4, 1e-4);
  EXPECT_NEAR(side.offset, 2, 0.01);
}

TEST(ZMap, AGridThatDoesNotFitIsRefusedWithOneThatDoes) {
  const std::string message = test::error_from([] { const ZMap map(block, 1e-5); });
  ASSERT_TRUE(test::contains(message, "--grid "));
  const double offered = std::stod(message.substr(message.find("--grid ") + 7));
  EXPECT_LE(cell_count(block, offered), cell_limit());
  EXPECT_GT(cell_count(block, offered * 0.88), cell_limit());
}

}  // namespace
}  // namespace trammel::stock
