#include "turning/plan.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "io/text.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"
#include "turning/scan_program.h"

namespace trammel::turning {
namespace {

Profile listed_profile(const std::string& rows, bool inside = false) {
  return profile_of(io::Csv::parse("z,diameter,corner_radius\n" + rows, "part.csv", {"z"}), inside);
}

Profile programmed_profile(const std::string& text) {
  return profile_of(gcode::parse_program(text, "finish.ngc"), {});
}

const std::string stepped_shaft = "0,20\n-20,20\n-20,30,1\n-30,30\n-40,36\n-50,36\n-51,44\n-70,44\n";

TEST(TurnPlan, CoversEachCylinderAndConeAsFarAsTheGaugeFits) {
  const Planned planned = plan_scan(listed_profile(stepped_shaft), {});
  const std::vector<Span>& spans = planned.plan.spans;
  ASSERT_EQ(spans.size(), 5U);
  EXPECT_NEAR(spans[0].from.z, -0.2, 1e-9);
  EXPECT_NEAR(spans[0].to.z, -20 + 4.9 / 2 + 0.25, 1e-9) << "half the body and the clearance";
  EXPECT_NEAR(spans[1].from.z, -21.2, 1e-9) << "after the fillet";
  EXPECT_NEAR(spans[2].normal.z / spans[2].normal.h, 0.3, 1e-9);
  EXPECT_NEAR(spans[4].to.z, -70 + 4.9 / 2 + 0.25, 1e-9);
  const auto steep = std::ranges::find(planned.unreached, 8, &Unreached::line);
  ASSERT_NE(steep, planned.unreached.end());
  EXPECT_TRUE(test::contains(steep->reason, "too steep"));
}

TEST(TurnPlan, ThePapersGaugeScans45DegreesButNot46) {
  EXPECT_EQ(plan_scan(listed_profile("0,20\n-10,40\n-20,40\n"), {}).plan.spans.size(), 2U);
  EXPECT_EQ(plan_scan(listed_profile("0,20\n-10,40.72\n-20,40.72\n"), {}).plan.spans.size(), 1U);
}

TEST(TurnPlan, ListsAGrooveThatIsTooNarrowAndABoreThatIsTooSmall) {
  const Planned planned = plan_scan(listed_profile("0,30\n-10,30\n-10,20\n-15,20\n-15,30\n-30,30\n"), {});
  ASSERT_EQ(planned.plan.spans.size(), 2U);
  EXPECT_EQ(planned.unreached.front().z.high, -10);
  EXPECT_EQ(planned.unreached.front().z.low, -15);
  EXPECT_TRUE(test::contains(test::error_from([] { plan_scan(listed_profile("0,16\n-30,16\n", true), {}); }),
                             "too narrow"));
}

TEST(TurnPlan, AProgramGivesTheProfileOfItsListOfPoints) {
  const Profile listed = listed_profile(stepped_shaft);
  const Profile programmed = programmed_profile(
      "G20 G18 G8 G55 F4\nG0 X1 Z0\nG1 Z-2\nG0 X1.1\nZ0\nG21 G7\nX20\nG1 Z-20\nX28\nG3 X30 Z-21 R1\nG1 "
      "Z-30\nX36 Z-40\nZ-50\n"
      "X44 Z-51\nZ-70\nG0 X50\nM2\n");
  for (int i = 1; i < 700; ++i) {
    const double z = 0.013 - 0.1 * i;
    ASSERT_NEAR(height_at(programmed.outline, z).value_or(0), height_at(listed.outline, z).value_or(1), 1e-3)
        << z;
  }
  EXPECT_EQ(programmed.modes.work_system, 2);
  EXPECT_TRUE(programmed.modes.diameter);
}

TEST(TurnPlan, KeepsClearOfStockThatTheProgramPlungesInto) {
  const Profile profile = programmed_profile("G21 G18 G7 F90\nG0 X60 Z-20\nG1 X40\nZ-40\nX60\nM2\n");
  const Span span = plan_scan(profile, {}).plan.spans.at(0);
  EXPECT_NEAR(span.from.z, -22.7, 1e-9);
  EXPECT_GT(span.travel, 30 + 3.175 / 2);
}

TEST(TurnPlan, RefusesWhatItCannotTrust) {
  const auto zero_at = [](double z, double diameter) {
    return test::error_from([&] {
      plan_scan(listed_profile(stepped_shaft), {.zero = KnownDiameter{z, diameter}});
    });
  };
  EXPECT_EQ(zero_at(-10, 20.02), "");
  EXPECT_EQ(zero_at(-80, 50), "");
  EXPECT_TRUE(test::contains(zero_at(-10, 21), "does not match"));
  EXPECT_TRUE(test::contains(zero_at(-19.5, 20), "cannot reach"));
  EXPECT_TRUE(test::contains(zero_at(1, 10), "cannot reach"));
  EXPECT_TRUE(test::contains(test::error_from([] { listed_profile("0,20\n-5,20,4\n-5,24\n-9,24\n"); }),
                             "part.csv:4"));
  EXPECT_TRUE(test::contains(
      test::error_from([] { programmed_profile("G92 Z5\nG0 X9 Z0\nG1 Z-9 F9\nM2\n"); }), "finish.ngc:1"));
}

TEST(TurnScanProgram, StopsTheSpindleFirstAndReadsBackUnlessEdited) {
  const Planned planned = plan_scan(listed_profile(stepped_shaft), {.settings = {.tool = 9}});
  const std::string text = write_scan_program({planned.plan, {}});
  const gcode::Program program = gcode::parse_program(text, "scan.ngc");
  EXPECT_LT(text.find("M5"), text.find("M6"));
  EXPECT_EQ(program.state(program.moves.back()).tool, 9);
  EXPECT_NEAR(program.moves.back().end.xyz.x, gauge_path(planned.plan).back().at.h, 1e-4);
  EXPECT_EQ(read_scan_program(io::replaced(text, "\n", "\r\n"), "scan.ngc").plan.spans.size(), 5U);
  EXPECT_TRUE(test::contains(
      test::error_from([&] { read_scan_program(io::replaced(text, "F300", "F900"), "scan.ngc"); }),
      "scan.ngc:11"));
}

TEST(TurnScanProgram, OpensTheSampleAndSurvivesFuzzing) {
  const std::string sample = test::contents(test::sample_path("turning-scan.ngc"));
  EXPECT_EQ(read_scan_program(sample, "sample").plan.spans.size(), 2U);
  EXPECT_TRUE(
      test::survives_fuzzing({sample}, [](const std::string& text) { read_scan_program(text, "x.ngc"); }));
}

}  // namespace
}  // namespace trammel::turning
