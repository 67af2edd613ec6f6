#include <gtest/gtest.h>

#include <cmath>

#include "cycles/log.h"
#include "cycles/write.h"
#include "gcode/program.h"
#include "io/text.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::cycles {
namespace {

using test::contains;
using test::error_from;

// The plan of tests/samples/cycle.log.
Plan sample_plan() {
  Plan plan{"sample"};
  plan.clearance = 20;
  plan.stations = {{"A", {{{0, 0, 5}, {0, 0, -1}}, {{5, 0, 0}, {-1, 0, 0}, {{7, 0, 7}}}}},
                   {"B", {{{50, 0, 5}, {0, 0, -2}}}}};
  return plan;
}

std::string sample_log() { return test::contents(test::sample_path("cycle.log")); }

TEST(Log, KeepsTheLastTryOfEachTouchAndDropsTheStationThatWasInterrupted) {
  const Log log = parse_log(sample_log(), "cycle.log", sample_plan());
  EXPECT_TRUE(log.complete);
  EXPECT_EQ(log.false_trips, 1);
  EXPECT_EQ(log.tool, 99);
  EXPECT_EQ(log.tool_length, 80);
  ASSERT_EQ(log.stations.size(), 2U);
  EXPECT_NEAR(mean(log.stations[0][0]).machine.z, 5.002, 1e-12);
  EXPECT_NEAR(mean(log.stations[0][0]).uncompensated.z, 4.992, 1e-12);
  EXPECT_NEAR(mean(log.stations[0][0]).work.z, -74.998, 1e-12);
  EXPECT_NEAR(mean(log.stations[1][0]).machine.z, 5.02, 1e-12);
}

TEST(Log, CutShortAnywhereIsNeverCompleteAndNeverWrong) {
  const std::string text = sample_log();
  for (std::size_t size = 0; size < text.size(); ++size) {
    const Log log = parse_log(text.substr(0, size), "cycle.log", sample_plan());
    EXPECT_THROW(require_complete(log, sample_plan()), Stopped);
    if (!log.stations.empty()) {
      EXPECT_NEAR(mean(log.stations[0][1]).machine.x, 5.01, 1e-12);
    }
  }
}

TEST(Log, IsRefusedIfOfAnotherPlanToolOrFormat) {
  Plan moved = sample_plan();
  moved.settings.slow_feed = 10;
  EXPECT_TRUE(parse_log(sample_log(), "cycle.log", moved).complete);
  moved.stations[1].touches[0].contact.x += 0.01;
  EXPECT_TRUE(contains(error_from([&] { (void)parse_log(sample_log(), "cycle.log", moved); }),
                       "cycle.log:1: the log is of another cycle"));
  const auto changed = [](std::string_view from, std::string_view to) {
    return error_from(
        [&] { (void)parse_log(io::replaced(sample_log(), from, to), "cycle.log", sample_plan()); });
  };
  EXPECT_TRUE(contains(changed("cycle 1 ", "cycle 2 "), "format"));
  EXPECT_TRUE(contains(changed(" 1\ntool 99.000000 80", " 1\ntool 99.000000 0"), "tool length"));
  EXPECT_TRUE(contains(changed("done 0\n", ""), "damaged"));
}

TEST(Log, SurvivesFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing(
      {sample_log()}, [](const std::string& text) { (void)parse_log(text, "x", sample_plan()); }));
}

TEST(Write, GivesAProgramThatAPreviewReadsWithoutMovingWhateverItsNames) {
  Plan plan = sample_plan();
  plan.title = "py,x)\nG0 X9";
  plan.stations[0].name = "a)\r\nG0 X9 (MSG," + std::string(500, 'x');
  EXPECT_TRUE(gcode::parse_program(write_program(plan, {"a.log"}), "a.ngc").moves.empty());
}

TEST(Write, RefusesWhatGcodeCannotHoldOrTheMachineCannotDo) {
  Plan plan = sample_plan();
  const auto refusal = [&](const std::string& log) {
    return error_from([&] { (void)write_program(plan, {log}); });
  };
  EXPECT_TRUE(contains(refusal("old (2)/a.log"), "parentheses"));
  EXPECT_TRUE(contains(refusal("a\nG0 X9"), "control"));
  plan.stations[1].touches[0].contact.y = std::nan("");
  EXPECT_TRUE(contains(refusal("a.log"), "station \"B\""));
  plan.settings.slow_feed = 0;
  EXPECT_TRUE(contains(refusal("a.log"), "slow feed is 0"));
}

}  // namespace
}  // namespace trammel::cycles
