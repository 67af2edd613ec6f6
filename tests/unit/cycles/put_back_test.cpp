#include "cycles/put_back.h"

#include <gtest/gtest.h>

#include "io/text.h"

namespace trammel::cycles {
namespace {

std::string restoring(const machine::ModalState& before, const machine::ModalState& now) {
  return io::join(lines_to_restore(before, now), " / ");
}

TEST(PutBack, CancelsProbingButNeverSetsAModeThatMoves) {
  EXPECT_EQ(restoring({{0, 210, 940}, {}, 100}, {{210, 383, 940}, {}, 6000}), "G80 / G94 F100");
  EXPECT_EQ(restoring({{10, 210, 940}, {}, 100}, {{0, 210, 940}, {}, 100}), "");
}

TEST(PutBack, GivesNumbersOnlyAfterTheirUnits) {
  const machine::ModalState before{{80, 170, 200, 591, 640, 910, 950}, {}, 0.00234, 0, 0.002};
  EXPECT_EQ(restoring(before, {{70, 180, 210, 540, 611, 900, 940}, {}, 3000}),
            "G8 G17 G20 G59.1 G91 / G64 P0.002 / G95 F0.00234");
  EXPECT_EQ(restoring(before, before), "");
  EXPECT_EQ(restoring({{200, 940}, {}, 5}, {{210, 940}, {}, 5}), "G20 / G94 F5");
  EXPECT_EQ(restoring({{930}, {}}, {{940}, {}, 600}), "G93");
}

}  // namespace
}  // namespace trammel::cycles
