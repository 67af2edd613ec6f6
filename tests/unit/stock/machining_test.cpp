#include "stock/machining.h"

#include <gtest/gtest.h>

#include <numbers>

namespace trammel::stock {
namespace {

using std::numbers::pi;

Machining machined(const std::string& lines, const char* tool = "1:flat:6", bool one_piece = false) {
  const std::array given{parse_cutter(tool)};
  gcode::ReadOptions options;
  offer_diameters(options.machine, given);
  const auto program = gcode::parse_program("G21 G90 F600 S1000 M3\n" + lines + "\nM2\n", "p.ngc", options);
  return machine_stock(
      program, find_cutters(program, given),
      {.stock = {{0, Box{{-30, -30, -20}, {30, 30, 0}}}}, .one_piece = one_piece, .grid = 0, .progress = {}});
}

double volume_of(const Machining& machining) {
  double volume = 0;
  for (const Step& step : machining.steps) {
    volume += step.removal.volume;
  }
  return volume;
}

TEST(Machining, AHelixAndACircleCutTheirRing) {
  EXPECT_NEAR(volume_of(machined("G0 X10 Y0 Z1\nG2 Z-4 I-10 P3\nG2 I-10")), 2 * pi * 10 * 6 * 4, 5);
}

TEST(Machining, ArcsInTheUprightPlanesMatchTheirClosedForm) {
  // The ball's centre runs on half a circle of radius 10 below the stock's top. What lies over it goes too.
  const double expected = pi * 100 / 2 * 4 + pi * pi * 10 * 2 + pi * 16 / 3;
  const double zx = volume_of(machined("G0 X-10 Y0 Z5\nG1 Z-2\nG18 G2 X10 I10", "1:ball:4"));
  const double yz = volume_of(machined("G0 X0 Y-10 Z5\nG1 Z-2\nG19 G3 Y10 J10", "1:ball:4"));
  EXPECT_NEAR(zx, expected, 0.003 * expected);
  EXPECT_NEAR(yz, zx, 0.002 * zx);
}

TEST(Machining, CompensationMovesTheCut) {
  const Machining machining = machined("G0 X-50 Y30 Z-2\nG41 G1 X-40\nX40\nG40 X50");
  EXPECT_EQ(volume_of(machining), 0);
  EXPECT_NEAR(volume_of(machined("G0 X-50 Y30 Z-2\nG42 G1 X-40\nX40\nG40 X50")), 60 * 6 * 2, 2);
}

TEST(Machining, EachOffsetHasItsOwnPieceUnlessTheyShareOne) {
  const std::string twice = "G0 X-40 Y0 Z-1\nG1 X40\nG0 Z5\nG55\nG0 X-40 Y0\nZ-1\nG1 X40";
  EXPECT_NEAR(volume_of(machined(twice)), 2 * 360, 2);
  EXPECT_NEAR(volume_of(machined(twice, "1:flat:6", true)), 360, 1);
}

TEST(Machining, ARapidThroughStockCollidesButOneAlongTheWallDoesNot) {
  EXPECT_TRUE(machined("G0 X10 Y0 Z1\nG2 Z-4 I-10 P3\nG2 I-10\nG0 Z5\nZ-4\nZ1\nX0\nZ0").collisions.empty());
  const Machining crash = machined("G0 X-40 Y0 Z-1.5\nX40\nG1 Z5");
  ASSERT_EQ(crash.collisions.size(), 1);
  EXPECT_EQ(crash.collisions[0].move, 1);
  EXPECT_NEAR(crash.collisions[0].removal.depth, 1.5, 1e-3);
}

TEST(Machining, NothingIsCutFromTheUnknownStart) {
  const Machining machining = machined("G1 X-40 Y-40 Z-5\nG1 Y-50");
  EXPECT_EQ(machining.unseen, (std::vector{Unseen::unknown_start, Unseen::no}));
  EXPECT_EQ(volume_of(machining), 0);
}

TEST(Machining, AShiftedOriginThatMeetsNothingIsNotTakenForAir) {
  const Machining machining =
      machined("G0 X-40 Y0 Z-1\nG1 X40\nG0 Z5\nG10 L2 P1 X200\nG0 X-40 Y0\nZ-1\nG1 X40");
  EXPECT_EQ(machining.unseen.back(), Unseen::shifted);
}

}  // namespace
}  // namespace trammel::stock
