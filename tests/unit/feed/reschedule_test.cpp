#include "feed/reschedule.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/text.h"
#include "support/run.h"

namespace trammel::feed {
namespace {

using test::contains;

// A 6 mm flat cutter at a block from (0, 0, -20) to (60, 40, 0).
struct Job {
  explicit Job(const std::string& lines,
               const Limits& limits = {.removal_rate = 6000, .min_feed = 50, .max_feed = 3000},
               Mode mode = Mode::finishing) {
    const std::array given{stock::parse_cutter("1:flat:6")};
    gcode::ReadOptions reading;
    stock::offer_diameters(reading.machine, given);
    const auto program = gcode::parse_program("G21 G90 S6000 M3\n" + lines + "\nM2\n", "p.ngc", reading);
    Options options{.limits = {limits}, .schedule = {mode}};
    options.setup.stock.emplace(0, stock::Box{{0, 0, -20}, {60, 40, 0}});
    result = reschedule(program, stock::find_cutters(program, given), options);
    written = gcode::parse_program(result.text, "out.ngc", reading);
    said = io::join(result.warnings, "\n") + '\n' + io::join(result.notes, "\n");
  }

  // Of the last feed move through this point.
  [[nodiscard]] double feed_at(const Vec3& point) const {
    double feed = NAN;
    for (const gcode::Move& move : written.tool_path()) {
      feed = move.kind != gcode::Motion::rapid && gcode::distance_to(move, point) < 1e-3 ? move.feed : feed;
    }
    return feed;
  }

  Result result;
  gcode::Program written;
  std::string said;
};

// Feeds are rounded down, and the grid's noise only ever lowers them.
testing::AssertionResult just_below(double feed, double limit) {
  return feed <= 1.01 * limit && feed >= 0.88 * limit
             ? testing::AssertionSuccess()
             : testing::AssertionFailure() << feed << " against " << limit;
}

constexpr const char* slot = "G0 X-40 Y20 Z-2\nG1 X100 F800";

TEST(Reschedule, ASlotGetsItsRateAndAirTheTopFeed) {
  const Job job(slot);
  EXPECT_EQ(job.feed_at({-30, 20, -2}), 3000);
  EXPECT_TRUE(just_below(job.feed_at({30, 20, -2}), 500));
  EXPECT_EQ(job.feed_at({70, 20, -2}), 3000);
  EXPECT_LE(job.written.moves.size(), 12);
  EXPECT_NEAR(job.result.before.peak_load, 1.6, 0.1);
  EXPECT_LE(job.result.after.peak_load, 1.001);
  EXPECT_TRUE(job.result.warnings.empty()) << job.said;
}

TEST(Reschedule, SlowsABrakingDistanceBeforeTheCutterMeetsTheStock) {
  const double braking = (50 * 50 - 10 * 10) / (2 * default_acceleration);
  EXPECT_LT(Job(slot).feed_at({-3 - braking, 20, -2}), 1500);
}

TEST(Reschedule, RoughingOnlySetsF) {
  const Job job(slot, {.removal_rate = 6000, .max_feed = 3000}, Mode::roughing);
  ASSERT_EQ(job.written.moves.size(), 2);
  EXPECT_TRUE(just_below(job.written.moves[1].feed, 500));
}

TEST(Reschedule, ArcsStayArcsWhenSplit) {
  const Job job("G0 X-20 Y0 Z-2\nG2 I20 F800");
  EXPECT_GT(job.written.moves.size(), 3);
  EXPECT_TRUE(std::ranges::all_of(job.written.moves,
                                  [](const auto& move) { return move.kind != gcode::Motion::line; }));
  const double diagonal = 20 / std::numbers::sqrt2;
  EXPECT_TRUE(just_below(job.feed_at({diagonal, diagonal, -2}), 500));
  EXPECT_EQ(job.feed_at({-diagonal, -diagonal, -2}), 3000);
}

TEST(Reschedule, TheReferenceCutKeepsItsFeedAndOthersMatchItsVolumePerTooth) {
  const Job job("G0 X-5 Y-1 Z-2\nG1 X65 F300\nG0 Y3\nG1 X-5\nG0 Y7\nS12000\nG1 X65",
                {.reference = ReferenceCut{2, 2}, .min_feed = 75, .max_feed = 500});
  EXPECT_TRUE(just_below(job.feed_at({30, -1, -2}), 300));
  EXPECT_TRUE(just_below(job.feed_at({30, 3, -2}), 150));
  EXPECT_TRUE(just_below(job.feed_at({30, 7, -2}), 300));
}

TEST(Reschedule, LearnsTheTypicalCutWhenNoLoadIsGiven) {
  const Job job(
      "G0 X-5 Y3 Z-2\nG1 X65 F400\nY5\nX-5\nY7\nX65\nY9\nX-5\nY11\nX65\nX-5\nX65\nX-5\nX65\nX-5\nX65\nX-5",
      {});
  const ToolPlan& plan = job.result.loading.tools.at(0);
  EXPECT_TRUE(plan.learned);
  EXPECT_NEAR(plan.reference_rate, 4 * 400, 80);
  EXPECT_TRUE(just_below(job.feed_at({30, 3, -2}), 400.0 / 3 * 1.03));
  EXPECT_TRUE(just_below(job.feed_at({30, 7, -2}), 400));
}

TEST(Reschedule, ChipThicknessAllowsForThinning) {
  const Job job("G0 X-5 Y-2.4 Z-2\nG1 X65 F300\nG0 Y20\nG1 X-5",
                {.chip = 0.05, .flutes = 2, .max_feed = 3000});
  EXPECT_TRUE(just_below(job.feed_at({30, -2.4, -2}), 600 / 0.6 * 1.02));
  EXPECT_TRUE(just_below(job.feed_at({30, 20, -2}), 600));
  EXPECT_TRUE(contains(test::error_from([] { Job(slot, {.chip = 0.05}); }), "--flutes"));
}

TEST(Reschedule, PowerLimitsTheRate) {
  EXPECT_TRUE(just_below(Job(slot, {.power = 0.3, .specific_energy = 3}).feed_at({30, 20, -2}), 500));
}

TEST(Reschedule, PlungesAndDrillingNeverGetFaster) {
  const Job job("G0 X10 Y20 Z20\nG1 Z-1 F30\nX30 F200\nG0 Z5\nG85 X50 Y10 Z-3 R2 F90\nG80");
  EXPECT_EQ(job.feed_at({10, 20, 10}), 30);
  EXPECT_EQ(job.feed_at({50, 10, 1}), 90);
  EXPECT_TRUE(just_below(job.feed_at({20, 20, -1}), 1000));
}

TEST(Reschedule, ThreadingProbingAndRotaryMovesKeepTheirFeed) {
  const Job job("G0 X-40 Y0 Z30\nG1 X-35 F100\nG33 Z20 K0.1\nG1 X-30 A10\nG1 X-25\nG38.3 X-20 F40");
  EXPECT_EQ(job.feed_at({-38, 0, 30}), 3000);
  EXPECT_EQ(job.feed_at({-32, 0, 20}), 100);
  EXPECT_EQ(job.feed_at({-27, 0, 20}), 100);
  EXPECT_TRUE(contains(job.result.text, "G33 Z20 K0.1\n"));
  EXPECT_TRUE(contains(job.result.text, "G38.3 X-20 F40\n"));
  EXPECT_TRUE(contains(job.said, "threads or taps: line 4"));
  EXPECT_TRUE(contains(job.said, "axis moves: line 5"));
}

TEST(Reschedule, OtherModesGiveTheSameFeeds) {
  for (const char* lines : {"G0 X-40 Y20 Z-2\nG93 G1 X100 F5", "G0 X-40 Y20 Z-2\nG95 G1 X100 F0.1",
                            "G0 X-40 Y20 Z-2\nG91 G1 X140 F800", "G0 X-40 Y20 Z-2\nG20 G1 X4 F30",
                            "G0 X-50 Y17 Z-2\nG41 G1 X-40 F800\nX100\nG40 X110"}) {
    const Job job(lines);
    EXPECT_TRUE(just_below(job.feed_at({30, 20, -2}), 500)) << lines;
    EXPECT_NEAR(job.feed_at({80, 20, -2}), 3000, 3) << lines;
  }
}

TEST(Reschedule, ALineInALoopSuitsItsHeaviestRun) {
  const Job job(
      "G0 X-5 Y20 Z5\n#1=1\no1 while [#1 LE 3]\nG0 X-5\nZ[-#1*#1]\nG1 X65 F900\nG0 Z5\n#1=[#1+1]\no1 "
      "endwhile");
  EXPECT_TRUE(just_below(job.feed_at({30, 20, -9}), 200));
  EXPECT_LE(job.result.after.peak_load, 1.001);
}

TEST(Reschedule, WarnsWithLineNumbers) {
  const Job job("G0 X-5 Y20 Z-15\nG1 X65 F300\nG0 Y5\nX-5", {.removal_rate = 3000, .min_feed = 50});
  EXPECT_TRUE(contains(job.said, "p.ngc:3: overload"));
  EXPECT_TRUE(contains(job.said, "p.ngc:3: risk of chipping"));
  EXPECT_TRUE(contains(job.said, "p.ngc:5: a rapid passes through the stock, 15.00 mm deep"));
  EXPECT_TRUE(contains(Job("G0 X-5 Y20 Z5\nG1 X65 F300").said, "never touches the stock"));
}

}  // namespace
}  // namespace trammel::feed
