#include "realtime/probe_latch.h"

#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "lobed_table.h"

namespace trammel::rt {
namespace {

// A gantry, XYYZ, whose motors stand 7 from its joints.
class ProbeLatchCycle : public testing::Test {
 protected:
  // One cycle of 1 ms at `velocity`. Returns how far each joint's feedback was shifted.
  std::vector<double> step(const Vec3& velocity, bool signal) {
    in_.signal = signal;
    for (LatchJoint& joint : joints_) {
      joint.position += velocity[joint.axis] * 0.001;
      joint.motor_command = joint.position + 7;
      joint.feedback = joint.motor_command - lag_;
      joint.error_limit = limit_;
    }
    trip_ = latch_.update(table_, in_, joints_, 0.001);
    std::vector<double> shifts;
    for (const LatchJoint& joint : joints_) {
      shifts.push_back(joint.feedback - (joint.motor_command - lag_));
    }
    return shifts;
  }

  // A probing move from rest up to the signal's edge.
  Vec3 touch(const Vec3& velocity, bool to_signal = true) {
    in_.probing = false;
    step({}, !to_signal);
    in_.probing = true;
    EXPECT_EQ(step(velocity, !to_signal), none_);
    const std::vector<double> shifts = step(velocity, to_signal);
    EXPECT_NEAR(shifts[1], shifts[2], 1e-12);
    return {shifts[0], shifts[1], shifts[3]};
  }

  ProbeTable table_ = lobed_table();
  LatchInputs in_{.active = true, .max_correction = 0.5};
  std::vector<LatchJoint> joints_{{0}, {1}, {1}, {2}};
  const std::vector<double> none_ = std::vector<double>(4);
  double lag_ = 0;
  double limit_ = 1;
  ProbeLatch latch_;
  std::optional<Trip> trip_;
};

TEST_F(ProbeLatchCycle, TakesBackLobingDelayAndHalfAPeriod) {
  EXPECT_NEAR(touch({0.5, 0, 0}).x, -0.004, 1e-9);
  EXPECT_NEAR(touch({-0.5, 0, 0}).x, -0.004, 1e-9) << "early, on the way to -X";
  EXPECT_NEAR(touch({0, 2, 0}).y, -1.5 * 0.002, 1e-9);
  in_.settings.reference_speed = 2;
  EXPECT_NEAR(touch({0, 2, 0}).y, 0, 1e-9);
  in_.settings = {.whole_pretravel = true};
  EXPECT_NEAR(touch({0.5, 0, 0}).x, -0.014, 1e-9);
  in_.settings = {.spindle_angle = std::numbers::pi / 2};
  EXPECT_NEAR(touch({0, 0.5, 0}).y, -0.004, 1e-9);
}

TEST_F(ProbeLatchCycle, WorksInInchesAndReportsJointPositions) {
  in_.mm_per_unit = 25.4;
  lag_ = 0.0001;
  EXPECT_NEAR(touch({2 / 25.4, 0, 0}).x * 25.4, -0.007, 1e-9);
  ASSERT_TRUE(trip_);
  EXPECT_NEAR(trip_->raw.x, joints_[0].position - lag_, 1e-12);
  EXPECT_NEAR(trip_->correction.x * 25.4, -0.007, 1e-9);
}

TEST_F(ProbeLatchCycle, ActsOnlyOnTheFirstEdgeOfAProbingMove) {
  EXPECT_NE(touch({0.5, 0, 0}), Vec3{});
  for (const bool bounce : {true, false, true, false}) {
    EXPECT_EQ(step({0.5, 0, 0}, bounce), none_);
    EXPECT_FALSE(trip_);
  }
  in_.probing = false;
  EXPECT_EQ(step({0.5, 0, 0}, true), none_);
  in_.active = false;
  EXPECT_EQ(touch({0.5, 0, 0}), Vec3{});
  EXPECT_TRUE(trip_);
}

TEST_F(ProbeLatchCycle, CorrectsAReleaseOnlyWithItsOwnMap) {
  EXPECT_EQ(touch({-0.5, 0, 0}, false), Vec3{});
  EXPECT_EQ(step({-0.5, 0, 0}, true), none_) << "the release bounces";
  table_.release = table_.trip;
  EXPECT_NEAR(touch({-0.5, 0, 0}, false).x, -0.004, 1e-9);
}

TEST_F(ProbeLatchCycle, NeverTakesAFollowingErrorToItsLimit) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-1, 1);
  int limited = 0;
  for (int round = 0; round < 2000; ++round) {
    limit_ = 0.0101 + 0.01 * any(random);
    lag_ = limit_ * any(random) * 0.999;
    in_.max_correction = 0.02 + 0.019 * any(random);
    const Vec3 velocity = Vec3{any(random), any(random), any(random)} * 4;
    const Vec3 shift = touch(velocity);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      ASSERT_LT(std::abs(lag_ - shift[axis]), limit_) << round;
    }
    ASSERT_LE(norm(shift), in_.max_correction);
    ASSERT_LT(norm(cross(shift, velocity)), 1e-9);
    limited += trip_.value().limited ? 1 : 0;
  }
  EXPECT_GT(limited, 200);
  EXPECT_LT(limited, 1800);
}

TEST_F(ProbeLatchCycle, PassesFeedbackOnWhenAPinIsNotANumber) {
  in_.settings.spindle_angle = std::nan("");
  EXPECT_EQ(touch({0.5, 0, 0}), Vec3{});
  EXPECT_TRUE(trip_.value().bad_input);
  in_.settings = {};
  limit_ = std::nan("");
  EXPECT_EQ(touch({0.5, 0, 0}), Vec3{});
  EXPECT_TRUE(trip_.value().limited);
}

TEST(ProbeTableCheck, FindsWhatIsNotANumber) {
  ProbeTable table = lobed_table();
  EXPECT_TRUE(table.check(0) && table.check(1));
  table.release.map.terms[cusp_shape][7] = std::nan("");
  EXPECT_FALSE(table.check(1));
  table.trip.map.cusps.skew = {1, 0, 0};
  EXPECT_FALSE(table.check(0));
}

}  // namespace
}  // namespace trammel::rt
