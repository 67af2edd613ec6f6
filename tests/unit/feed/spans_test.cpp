#include "feed/spans.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace trammel::feed {
namespace {

TEST(Spans, RoundFeedsLieJustBelowAndStayPut) {
  for (int n = 0; n < 1500; ++n) {
    const double feed = 0.3 * std::pow(1.007, n);
    for (const double unit : {1.0, 25.4}) {
      const double rounded = round_feed(feed, unit);
      ASSERT_LE(rounded, feed * 1.00001);
      ASSERT_GT(rounded, feed * 0.95);
      ASSERT_DOUBLE_EQ(round_feed(rounded, unit), rounded);
    }
  }
  EXPECT_DOUBLE_EQ(round_feed(1234, 1), 1200);
}

TEST(Spans, BrakingBeginsAtThePapersDistance) {
  std::vector<Span> spans(100, {.length = 0.1F, .feed = 3000});
  spans.push_back({.length = 5, .feed = 600});
  spans.push_back({.length = 5, .feed = 3000});
  brake_early(spans, 300, 50);
  EXPECT_EQ(std::ranges::count(spans, 600.0, &Span::feed), 1 + 40);  // (50² - 10²) / 600 = 4 mm
  EXPECT_EQ(spans.back().feed, 3000);
}

TEST(Spans, AMachineThatOnlyReactsIsNeverTooFast) {
  std::mt19937 random(3);
  std::vector<Span> wanted;
  for (int n = 0; n < 3000; ++n) {
    wanted.push_back(
        {.length = 0.1F,
         .feed = n % 40 == 0 ? 100.0 * static_cast<double>(1 + random() % 40) : wanted.back().feed});
  }
  std::vector<Span> spans = wanted;
  brake_early(spans, 200, 50);
  const double gain = 2 * 200 * 3600 * 0.1;
  double squared = 0;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    ASSERT_LE(squared, wanted[i].feed * wanted[i].feed + gain / 2 + 1) << i;
    squared = std::clamp(spans[i].feed * spans[i].feed, squared - gain, squared + gain);
  }
}

TEST(Spans, ABorderSavesTheTimeThatJoiningWouldLose) {
  const std::vector<float> savings = border_savings(std::vector<Span>{
      {.length = 10, .feed = 600}, {.length = 1, .feed = 1200}, {.length = 100, .feed = 3000}});
  ASSERT_EQ(savings.size(), 2);
  EXPECT_FLOAT_EQ(savings[0], 0.05F);
  EXPECT_FLOAT_EQ(savings[1], 8);
}

}  // namespace
}  // namespace trammel::feed
