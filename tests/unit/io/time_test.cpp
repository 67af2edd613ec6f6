#include "io/time.h"

#include <gtest/gtest.h>

namespace trammel::io {
namespace {

TEST(Time, OneInstantReadsTheSameHoweverItIsWritten) {
  constexpr double instant = 1'709'278'200;
  EXPECT_EQ(format_time(instant), "2024-03-01T07:30:00Z");
  for (const char* text :
       {"2024-03-01T07:30:00Z", "2024-03-01t07:30z", "2024-03-01 07:30", "2024-03-01T07:30:00+0000",
        "2024-03-01T13:00:00+05:30", "2024-02-29 23:30:00 -08:00"}) {
    EXPECT_EQ(parse_time(text), instant) << text;
  }
  EXPECT_EQ(parse_time("01/03/2024 07:30"), std::nullopt);
}

}  // namespace
}  // namespace trammel::io
