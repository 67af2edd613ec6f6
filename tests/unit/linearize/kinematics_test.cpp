#include "linearize/kinematics.h"

#include <gtest/gtest.h>

#include <random>

namespace trammel::linearize {
namespace {

TEST(Kinematics, EveryMechanismAgreesWithItself) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> any(-3, 3);
  const auto vector = [&] { return Vec3{any(random), any(random), any(random)}; };
  for (const char* name : {"xyzac-trt-kins", "XYZBC-TRT", "xyzab_tdr_kins", "5axiskins"}) {
    for (int round = 0; round < 100; ++round) {
      const Kinematics kinematics{
          find_mechanism(name), {vector(), vector(), 100}, static_cast<gcode::AxisMask>(random() & 070U)};
      const gcode::Pose tip{vector() * 50, vector()};
      const gcode::Pose joints = kinematics.to_joints(tip, 7);
      ASSERT_LT(norm(kinematics.to_tip(joints, 7).xyz - tip.xyz), 1e-10) << name;

      // A longer tool, or on a table machine a lower Z, puts the tip further along the tool axis.
      const Vec3 axis = kinematics.tool_axis(kinematics.angles_of(tip));
      const gcode::Pose raised{joints.xyz + Vec3{0, 0, 1}, joints.abc};
      const Vec3 longer = kinematics.to_tip(raised, 8).xyz - Vec3{0, 0, 1};
      const Vec3 further = kinematics.to_tip(joints, 8).xyz - Vec3{0, 0, 1};
      ASSERT_LT(norm(further - (tip.xyz - axis)), 1e-10) << name;
      ASSERT_TRUE(kinematics.mechanism->tilts_head || norm(longer - tip.xyz) < 1e-10) << name;
      for (const Angles& solution : kinematics.solutions(axis)) {
        ASSERT_LT(norm(kinematics.tool_axis(solution) - axis), 1e-10) << name;
      }
    }
  }
}

}  // namespace
}  // namespace trammel::linearize
