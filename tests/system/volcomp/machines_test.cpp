#include <gtest/gtest.h>

#include "testbed.h"

namespace trammel::test {
namespace {

// The tool tip is on target, by the errors worked out by hand.
void expect_on_target(const Testbed& bed, bool has_y = true) {
  Vec3 miss = bed.slides() + known_error(bed.slides()) - bed.commanded();
  miss.y = has_y ? miss.y : 0;
  EXPECT_GT(norm(bed.offset()), 0.01);
  EXPECT_LT(norm(miss), 1e-8);
}

void expect_compensated(Testbed& bed, bool has_y = true) {
  bed.load(known_table());
  for (const Vec3& target : {Vec3{254, 127, 50.8}, Vec3{-30, 80, 230}}) {
    bed.go(target);
    expect_on_target(bed, has_y);
  }
  EXPECT_TRUE(bed.ran_smoothly());
}

TEST(Machines, InchWithItsJointsInAnotherOrder) {
  Testbed bed({.coordinates = "ZAXY", .mm_per_unit = 25.4});
  expect_compensated(bed);
  EXPECT_NEAR(bed.commanded().z, 230, 1e-6);

  const double before = bed.offset().y;
  bed.hal().set("volcomp.0.drift-y", 0.001);
  bed.settle();
  EXPECT_NEAR(bed.offset().y - before, -0.0254, 1e-8);
}

TEST(Machines, GantryWhoseTwoJointsNeverDiffer) {
  Testbed bed({.coordinates = "XYYZ"});
  expect_compensated(bed);
  const std::vector<double> left = bed.offsets(1);
  const std::vector<double>& right = bed.offsets(2);
  EXPECT_TRUE(std::equal(left.begin(), left.end(), right.begin()));
}

TEST(Machines, Lathe) {
  Testbed bed({.coordinates = "XZ"});
  expect_compensated(bed, false);
}

TEST(Machines, FiveAxesAreCompensatedByJointPosition) {
  Testbed bed({.coordinates = "XYZAC", .kinematics = "xyzac-trt-kins"});
  bed.load(known_table());
  bed.controller().mdi("G0 X100 Y60 Z40 A-35 C50");
  bed.settle();
  EXPECT_GT(norm(bed.commanded() - Vec3{100, 60, 40}), 20);
  expect_on_target(bed);
  EXPECT_FALSE(bed.hal().has("volcomp.0.joint.3.offset"));
  EXPECT_TRUE(bed.ran_smoothly());
}

}  // namespace
}  // namespace trammel::test
