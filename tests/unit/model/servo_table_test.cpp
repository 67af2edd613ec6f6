#include "model/servo_table.h"

#include <gtest/gtest.h>

#include <random>

#include "support/random_model.h"

namespace trammel::model {
namespace {

TEST(ServoTable, IsTheSameFunctionAsTheModelInEveryStackingOrder) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> place(-300, 600);  // also beyond the samples
  for (const char* order : {"XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"}) {
    MachineModel model = test::random_model(static_cast<unsigned>(random()));
    model.geometry.chain = rt::parse_chain(order).value_or(rt::Chain{});
    const auto table = servo_table(model);
    for (std::size_t step = 0; step < rt::ErrorTable::check_steps; ++step) {
      ASSERT_TRUE(table->check(step));
    }
    rt::NearKnots near{};
    for (int trial = 0; trial < 200; ++trial) {
      const Vec3 q{place(random), place(random), place(random)};
      const Vec3 tool{3, -4, place(random)};
      const Vec3 direction{1, -1, static_cast<double>(trial % 3 - 1)};
      const Vec3 expected = error_at(model, q, {tool, direction, {}});
      ASSERT_LT(norm(rt::geometric_error(*table, q, tool, direction, near) - expected), 1e-14) << order;
    }
  }
}

TEST(MachineModel, CompensatedPositionLandsOnTheTarget) {
  const MachineModel model = test::random_model(4);
  const Vec3 target{250, -40, 310};
  const Vec3 q = compensated(model, target);
  EXPECT_GT(norm(q - target), 0.005);
  EXPECT_LT(norm(q + error_at(model, q) - target), 1e-10);
}

TEST(MachineModel, LargestErrorFindsOneMistypedSample) {
  MachineModel model = test::random_model(5, 50);
  EXPECT_LT(largest_error(model).y, 0.2);
  model.curve(rt::Term::EYX).values[13] = 4;
  EXPECT_NEAR(largest_error(model).y, 4, 0.2);
}

}  // namespace
}  // namespace trammel::model
