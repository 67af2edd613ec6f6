#include "realtime/error_table.h"

#include <gtest/gtest.h>

#include "wavy_table.h"

namespace trammel::rt {
namespace {

bool passes_checks(const ErrorTable& table) {
  for (std::size_t step = 0; step < ErrorTable::check_steps; ++step) {
    if (!table.check(step)) {
      return false;
    }
  }
  return true;
}

TEST(ErrorTable, ChecksFindEachKindOfDamage) {
  EXPECT_TRUE(passes_checks(*wavy_table(1)));
  EXPECT_TRUE(passes_checks(*std::make_unique<ErrorTable>()));
  const auto survives = [](void (*damage)(ErrorTable&)) {
    const auto table = wavy_table(1);
    damage(*table);
    return passes_checks(*table);
  };
  EXPECT_FALSE(survives([](ErrorTable& t) { t.geometry.chain = {0, 0, 2}; }));
  EXPECT_FALSE(survives([](ErrorTable& t) { t.geometry.chain = {0, 1, 200}; }));
  EXPECT_FALSE(survives([](ErrorTable& t) { t.axes[1].count = max_knots + 1; }));
  EXPECT_FALSE(survives([](ErrorTable& t) { t.axes[0].knots[128] = t.axes[0].knots[127]; }));
  EXPECT_FALSE(survives([](ErrorTable& t) { t.axes[2].knots.back().rotation.z = HUGE_VAL; }));
  EXPECT_FALSE(survives([](ErrorTable& t) { t.thermal.sensors[7].per_kelvin[8] = std::nan(""); }));
}

TEST(ErrorTable, HoldsItsEndValuesOutsideTheMeasuredRange) {
  const auto table = std::make_unique<ErrorTable>();
  table->axes[0].count = 2;
  table->axes[0].knots[0] = {10, 0, {0.01, 0, 0}, {}};
  table->axes[0].knots[1] = {20, 0, {0.03, 0, 0}, {}};
  NearKnots near{};
  const auto at = [&](double x) { return geometric_error(*table, {x, 0, 0}, {}, {}, near).x; };
  EXPECT_DOUBLE_EQ(at(15), 0.02);
  EXPECT_DOUBLE_EQ(at(-1e6), 0.01);
  EXPECT_NEAR(at(20 - 1e-9), 0.03, 1e-11);
  EXPECT_DOUBLE_EQ(at(20), 0.03);
  EXPECT_DOUBLE_EQ(at(1e6), 0.03);
}

}  // namespace
}  // namespace trammel::rt
