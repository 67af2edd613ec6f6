#include <gtest/gtest.h>

#include "io/file.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel {
namespace {

using test::contains;
using test::json_number;

class FeedCommand : public testing::Test {
 protected:
  [[nodiscard]] io::ProcessResult feed(std::vector<std::string> flags) const {
    flags.insert(flags.begin(), {"feed", "in.ngc", "-o", "out.ngc", "--json"});
    return test::run_trammel(flags, {.folder = folder.path()});
  }

  io::TempDir folder;
  std::filesystem::path program =
      folder.write("in.ngc",
                   "(T2 D=4 CR=0 - flat end mill)\nG21 S5000 M3\nT1 M6\nG0 X-5 Y10 Z-2\nG1 X45 F500\n"
                   "T2 M6\nG0 X-5 Y25 Z-1\nG1 X45\nM2\n");
};

TEST_F(FeedCommand, LimitsGoByToolAndTheStockIsPassedOn) {
  const auto first =
      feed({"--stock=0,0,-5,40,30,0", "--tool", "1:flat:6", "--max-mrr", "3120", "--max-mrr", "2:1720",
            "--mode", "roughing", "--grid", "0.05", "--save-stock", "left.stock", "--report", "r.html"});
  ASSERT_EQ(first.status, 0) << first.err;
  EXPECT_NEAR(json_number(first.out, "removed"), 40 * (12 + 4), 2);
  EXPECT_TRUE(contains(test::contents(folder / "out.ngc"), "G1 X45 F250"));
  EXPECT_TRUE(contains(test::contents(folder / "out.ngc"), "G1 X45 F420"));
  EXPECT_TRUE(contains(test::contents(folder / "r.html"), "the feed that cut each place"));

  const auto second = feed({"--stock", "left.stock", "--tool", "1:flat:8"});
  ASSERT_EQ(second.status, 0) << second.err;
  EXPECT_NEAR(json_number(second.out, "removed"), 40 * 4, 1);
  EXPECT_TRUE(contains(second.out, "typical cut"));
}

TEST_F(FeedCommand, InchFlagsMeanTheSameCut) {
  const auto metric =
      feed({"--stock", "0,0,-25.4,25.4,50.8,0", "--tool", "1:flat:6.35", "--max-mrr", "1638.7064"});
  const auto inch =
      feed({"--units", "inch", "--stock", "0,0,-1,1,2,0", "--tool", "1:flat:0.25", "--max-mrr", "0.1"});
  EXPECT_NEAR(json_number(inch.out, "after/time"), json_number(metric.out, "after/time"), 0.01);
}

TEST_F(FeedCommand, MistakesAreNamedAndWriteNothing) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> mistakes{
      {{"--min-feed", "500", "--max-feed", "100"}, "--min-feed is above"},
      {{"--max-mrr", "-1"}, "--max-mrr"},
      {{"--max-power", "1"}, "--material"},
      {{"--material", "cheese"}, "aluminium"},
      {{"--grid", "0.00001"}, "The finest that fits"},
      {{"--grid", "5"}, "or finer"},
      {{"--tool", "1:ball:3"}, "twice"}};
  for (auto [flags, cause] : mistakes) {
    flags.insert(flags.end(), {"--stock", "0,0,-5,40,30,0", "--tool", "1:flat:6"});
    const auto run = feed(flags);
    EXPECT_NE(run.status, 0);
    EXPECT_TRUE(contains(run.err, cause));
    EXPECT_FALSE(std::filesystem::exists(folder / "out.ngc"));
  }
}

}  // namespace
}  // namespace trammel
