#include "realtime/compensator.h"

#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "support/never_steps.h"
#include "wavy_table.h"

namespace trammel::rt {
namespace {

class Compensation : public ::testing::Test {
 public:
  Compensation() { in.enable = in.machine_on = in.homed = true; }

  CompensatorOutputs run(int cycles) {
    compensator.table_changed(*table);
    CompensatorOutputs out;
    for (int cycle = 0; cycle < cycles; ++cycle) {
      out = compensator.update(*table, in, 0.001);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        history[axis].push_back(out.offset[axis]);
      }
    }
    return out;
  }

  CompensatorOutputs find_home() {
    in.found_home[0] = true;
    run(1);
    in.found_home[0] = false;
    in.homed = true;
    return run(1000);
  }

  void TearDown() override {
    for (const auto& offsets : history) {
      EXPECT_TRUE(test::never_steps(offsets, {}, 0.001));
    }
  }

  std::unique_ptr<ErrorTable> table = std::make_unique<ErrorTable>();
  CompensatorInputs in;
  Compensator compensator;
  std::array<std::vector<double>, 3> history;
};

TEST_F(Compensation, NeverStepsThroughRandomEvents) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> unit(-1, 1);
  Vec3 velocity{};
  for (int event = 0; event < 1500; ++event) {
    const bool mostly = random() % 4 != 0;
    const double spoiled = mostly ? 1.0 : std::nan("");
    switch (random() % 10) {
      case 0:
        in.enable = mostly;
        break;
      case 1:
        in.machine_on = mostly;
        break;
      case 2:
        in.homed = mostly;
        break;
      case 3:
        table = wavy_table(10 * unit(random));
        break;
      case 4:
        in.tool.z = 300 * unit(random) * spoiled;
        break;
      case 5:
        in.trim[random() % 3] = 2 * unit(random);
        break;
      case 6:
        in.position = Vec3{unit(random), unit(random), unit(random) * spoiled} * 700;
        break;
      case 7:
        in.temperatures[1] = (22 + 2 * unit(random)) * spoiled;
        break;
      case 8:
        in.limits.acceleration = 50 * spoiled;
        break;
      default:
        velocity = Vec3{unit(random), unit(random), unit(random)} * 0.5;
    }
    for (auto cycle = random() % 100; cycle > 0; --cycle) {
      in.position = in.position + velocity;
      run(1);
    }
  }
  EXPECT_GT(*std::max_element(history[0].begin(), history[0].end()), 0.5);
}

TEST_F(Compensation, PutsTheTipOnTheTargetEvenWhenTheErrorIsLarge) {
  in.trim = {{0.1, 0, 0}, {0.002, 0, 0}, {0.001, 0, 0}};
  in.position = {400, 100, 0};
  const CompensatorOutputs out = run(1000);
  const Vec3 q = in.position + out.offset;
  EXPECT_NEAR(q.x * 1.002 + 0.1, 400, 1e-9);
  EXPECT_NEAR(q.y + 0.001 * q.x, 100, 1e-9);
  EXPECT_TRUE(out.active && out.settled && !out.limited);
}

TEST_F(Compensation, StopsAtTheSizeLimitAndSaysSo) {
  in.trim.drift.z = 5;
  const CompensatorOutputs out = run(1000);
  EXPECT_NEAR(out.offset.z, -1, 1e-12);
  EXPECT_TRUE(out.limited);
}

TEST_F(Compensation, HoldsStillWithTheMachineOff) {
  table = wavy_table(1);
  in.position = {100, 100, 100};
  const Vec3 before = run(1000).offset;
  in.machine_on = false;
  in.position.x = 300;
  in.homed = in.enable = false;
  table = wavy_table(2);
  EXPECT_GT(norm(before), 0.05);
  EXPECT_LT(norm(run(1000).offset - before), 1e-12);
  in.machine_on = true;
  EXPECT_LT(norm(run(1000).offset), 1e-12);
}

TEST_F(Compensation, HoldsAndRaisesAFaultOnNotANumber) {
  in.trim.drift.x = 0.02;
  run(500);
  in.tool.z = std::nan("");
  const CompensatorOutputs out = run(500);
  EXPECT_NEAR(out.offset.x, -0.02, 1e-12);
  EXPECT_EQ(out.faults, fault::input);
  in.tool.z = 0;
  in.limits.velocity = -1;
  EXPECT_EQ(run(1).faults, fault::setting);
}

TEST_F(Compensation, UsesTheTableOfTheLastDirection) {
  table->axes[0].count = 1;
  table->axes[0].knots[0].reversal = -0.02;  // backlash: short going forward
  EXPECT_EQ(run(100).offset.x, 0);
  in.position.x = 1;
  EXPECT_NEAR(run(100).offset.x, 0.01, 1e-12);
  in.position.x -= 1e-9;
  EXPECT_NEAR(run(100).offset.x, 0.01, 1e-12);
  in.position.x = 0.999;
  EXPECT_NEAR(run(100).offset.x, -0.01, 1e-12);
}

TEST_F(Compensation, StaysOffAfterAHomingThatSawAnOffset) {
  in.trim.drift.x = 0.9;
  run(1000);
  in.homed = false;
  run(200);
  const CompensatorOutputs hurried = find_home();
  EXPECT_EQ(hurried.faults, fault::homing);
  EXPECT_NEAR(hurried.offset.x, 0, 1e-12);

  in.homed = false;
  run(200);
  const CompensatorOutputs again = find_home();
  EXPECT_EQ(again.faults, 0U);
  EXPECT_NEAR(again.offset.x, -0.9, 1e-12);
}

TEST_F(Compensation, HomingOnTheSpotIsNoFault) {
  in.trim.drift.x = 0.9;
  run(1000);
  in.homed = false;
  EXPECT_EQ(find_home().faults, 0U);
}

TEST_F(Compensation, AFailedSensorFreezesOnlyItsOwnTerm) {
  table->thermal.sensors[0] = {20, {{0.001, 0, 0}, {}, {}}};
  table->thermal.sensors[5] = {20, {{0, 0.002, 0}, {}, {}}};
  in.sensor_limits.filter_time = 0;
  in.temperatures[0] = in.temperatures[5] = 22;
  EXPECT_EQ(run(100).faults, 0U);
  in.temperatures[0] = 40;
  in.temperatures[5] = 24;
  const CompensatorOutputs out = run(100);
  EXPECT_NEAR(out.offset.x, -0.002, 1e-12);
  EXPECT_NEAR(out.offset.y, -0.008, 1e-12);
  EXPECT_EQ(out.faults, fault::temperature);
}

TEST_F(Compensation, ALatheHasNoLeverArmInY) {
  compensator = Compensator({true, false, true});
  table->geometry.reference.y = 80;
  table->squareness = {1e-3, 1e-4, 1e-3};
  in.position.z = 100;
  const Vec3 offset = run(500).offset;
  EXPECT_NEAR(offset.x, -0.01, 1e-12);
  EXPECT_EQ(offset.y, 0);
}

}  // namespace
}  // namespace trammel::rt
