#include "interchange/iso230.h"

#include <gtest/gtest.h>

#include <cmath>

#include "io/file.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel::interchange {
namespace {

using test::contains;
using test::json_number;

// In µm. Means forward are 2 and 11, and in reverse 6 and 10; their s are 1, 2, 1 and 0.
constexpr const char* three_runs =
    "target,direction,run,deviation (um)\n0,+,1,1\n0,+,2,2\n0,+,3,3\n50,+,1,9\n50,+,2,11\n50,+,3,13\n"
    "50,-,1,10\n50,-,2,10\n50,-,3,10\n0,-,1,5\n0,-,2,6\n0,-,3,7\n";

TEST(Iso230, GivesTheFiguresWorkedByHandAndAPlot) {
  const io::TempDir folder;
  const std::string json = test::trammel_output(
      {"iso230", folder.write("runs.csv", three_runs), "--json", "--report", folder / "r.html"});
  EXPECT_NEAR(json_number(json, "A"), 0.015, 1e-9);
  EXPECT_NEAR(json_number(json, "B"), 0.004, 1e-9);
  EXPECT_NEAR(json_number(json, "E"), 0.009, 1e-9);
  EXPECT_NEAR(json_number(json, "M"), 0.0065, 1e-9);
  EXPECT_NEAR(json_number(json, "R"), 0.008, 1e-9);
  EXPECT_NEAR(json_number(json, "mean_reversal"), -0.0015, 1e-9);
  EXPECT_NEAR(json_number(json, "reverse/A"), 0.006, 1e-9);
  EXPECT_TRUE(contains(test::contents(folder / "r.html"), "<svg"));
}

TEST(Iso230, TakesRepeatabilityFromReversalOrFromOneDirection) {
  EXPECT_DOUBLE_EQ(iso230({{0, {-1, 0, 1}, {9, 10, 11}}}).repeatability, 14);
  EXPECT_DOUBLE_EQ(iso230({{0, {-3, 0, 3}, {1, 1, 1}}}).repeatability, 12);
}

TEST(Iso230, LeavesUnknownWhatTheRunsCannotShow) {
  const Iso230 one_way = iso230({{0, {1, 2, 3}}, {10, {4, 5, 6}}});
  EXPECT_DOUBLE_EQ(one_way.accuracy, 7);
  EXPECT_TRUE(std::isnan(one_way.reversal) && std::isnan(one_way.mean_range));
  const Iso230 one_run = iso230({{0, {1}, {2}}, {10, {4}, {6}}});
  EXPECT_DOUBLE_EQ(one_run.reversal, 2);
  EXPECT_TRUE(std::isnan(one_run.accuracy) && std::isnan(one_run.repeatability));
  EXPECT_TRUE(contains(one_run.warnings.at(0), "only one run"));
}

TEST(Iso230, RefusesRunsThatDoNotAddUp) {
  const auto refusal = [](const std::string& row) {
    return test::error_from([&] { parse_runs(three_runs + row, "r.csv"); });
  };
  EXPECT_TRUE(contains(refusal("0,+,2,4\n"), "r.csv:14: line 3 has the same"));
  EXPECT_TRUE(contains(refusal("70,+,1,4\n"), "target 70 mm has no run in the - direction"));
  EXPECT_TRUE(contains(refusal("0,x,4,4\n"), "must be + or -"));
}

}  // namespace
}  // namespace trammel::interchange
