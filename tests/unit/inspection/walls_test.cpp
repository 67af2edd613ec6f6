#include "inspection/walls.h"

#include <gtest/gtest.h>

#include <cmath>

#include "support/run.h"

namespace trammel::inspection {
namespace {

using test::contains;

Walls walls_of(const std::string& moves, const WallOptions& options = {},
               const Probing& probing = {.ball = 2}) {
  const std::vector<stock::NumberedCutter> cutters{stock::parse_cutter("1:flat:6")};
  gcode::ReadOptions reading;
  stock::offer_diameters(reading.machine, cutters);
  const gcode::Program program =
      gcode::parse_program("G21 G17 T1 M6\nM3 S1000 F300\n" + moves + "\nM2\n", "p.ngc", reading);
  return find_walls(program, stock::find_cutters(program, cutters), options, probing);
}

// Each point lies on a circle about the origin, and looks out of it (+1) or into it (-1).
void expect_on_circle(const Walls& walls, double radius, double looking) {
  for (const Point& point : walls.nominal.points) {
    const Vec3 level{point.position.x, point.position.y, 0};
    EXPECT_LT(norm(level - point.normal * (looking * radius)), 1e-6) << point.name;
  }
}

TEST(Walls, OfABossLeaveOutLeadsRoughingAndShallowerPasses) {
  const Walls walls = walls_of(
      "G0 X-25 Y0 Z5\nG1 Z-6\nG2 I25\nG0 Z5\n"
      "G0 X-35 Y0\nG1 Z-3\nX-23\nG2 I23\nG1 X-35\nZ-6\nX-28 Y-5\nG3 X-23 Y0 J5\nG2 I23\nG3 X-28 Y5 I-5\nG1 "
      "X-35 Y0\nG0 Z5");
  expect_on_circle(walls, 20, 1);
  EXPECT_EQ(walls.nominal.points.size(), 3 * 13U) << "126 mm at a spacing of 10";
  EXPECT_DOUBLE_EQ(walls.nominal.points[0].position.z, -0.5);
  EXPECT_DOUBLE_EQ(walls.nominal.points[2].position.z, -4.5);
  EXPECT_TRUE(contains(walls.warnings.at(0), "climb"));
}

TEST(Walls, TakeTheirSideFromCompensationOrTheUser) {
  EXPECT_TRUE(walls_of("G0 X0 Y8 Z5\nG1 Z-6\nG42 X20 Y10\nY0\nG2 I-20\nG40 G1 X0\nG0 Z5").warnings.empty());
  expect_on_circle(walls_of("G0 X17 Y0 Z5\nG1 Z-6\nG2 I-17", {.material = gcode::Side::left}), 20, -1);
}

TEST(Walls, OfAPocketKeepTheBallOutOfItsCorners) {
  const Walls walls =
      walls_of("G0 X3 Y3 Z5\nG1 Z-9\nX37\nY27\nX3\nY3", {.spacing = 1, .heights = {-2, -20}}, {.ball = 8});
  EXPECT_GT(walls.nominal.points.size(), 90U);
  for (const Point& point : walls.nominal.points) {
    const Vec3 ball = point.position + point.normal * 4;
    EXPECT_LE(std::max(std::abs(ball.x - 20) - 16, std::abs(ball.y - 15) - 11), 1e-9);
    EXPECT_EQ(ball.z, -2);
  }
}

TEST(Walls, ThatCannotBeProbedAreRefusedWithTheCause) {
  const auto refusal = [](const std::string& moves) { return test::error_from([&] { walls_of(moves); }); };
  EXPECT_TRUE(contains(refusal("G0 X0 Y0 Z5\nG1 X50"), "--top"));
  EXPECT_TRUE(contains(refusal("G0 X0 Y0 Z5\nG1 Z-1\nX50"), "no wall has room"));
}

}  // namespace
}  // namespace trammel::inspection
