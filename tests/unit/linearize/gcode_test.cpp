#include <fmt/core.h>
#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "conversion.h"
#include "io/file.h"
#include "io/text.h"
#include "io/units.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel::linearize {
namespace {

using test::contains;

/// Converts the lines, and expects the tolerance and the cutting time to be kept.
Result expect_kept(const std::string& lines, double tolerance, const test::Trunnion& trunnion = {}) {
  Result result = linearize(lines + "\nM2\n", "in.ngc", trunnion_settings(tolerance, trunnion));
  const gcode::Program before = moves_of(lines + "\nM2\n");
  const gcode::Program after = moves_of(result.text);
  EXPECT_LE(trunnion.deviation(before, after), tolerance);
  EXPECT_NEAR(cutting_minutes(after) / cutting_minutes(before), 1, 1e-4);
  return result;
}

std::string refusal(const std::string& lines, const Settings& settings = trunnion_settings(0.01)) {
  return test::error_from([&] { linearize(lines + "\nM2\n", "in.ngc", settings); });
}

TEST(LinearizeGcode, ThePapersBlock) {
  const test::Trunnion paper{-49.941, 119.998};
  const std::string text = test::contents(test::source_path("sim_configs/xyzac/near-pole.ngc"));
  const Result result = expect_kept(text, 0.01, paper);
  EXPECT_LE(result.feed_blocks, 36U);
  EXPECT_NEAR(result.blocks[0].before, 33.6, 0.01);
  const gcode::Program joints = moves_of(result.text);
  EXPECT_LT(norm(joints.moves.front().end.xyz - Vec3{-90.9595, 7.3103, 227.6341}), 3e-4);
  EXPECT_LT(norm(joints.moves.back().end.xyz - Vec3{14.9523, -86.1435, 229.5962}), 3e-4);

  Settings settings = trunnion_settings(0.01, paper);
  settings.compare_methods = settings.check_only = true;
  const Result compared = linearize(text, "in.ngc", settings);
  EXPECT_TRUE(compared.text.empty());
  EXPECT_EQ(compared.methods[static_cast<std::size_t>(Method::uniform)].feed_blocks, 58U);
  EXPECT_EQ(compared.methods[static_cast<std::size_t>(Method::bisect)].feed_blocks, 64U);
}

TEST(LinearizeGcode, RandomBlocksKeepTheToleranceManyNearThePole) {
  std::mt19937 random(6);
  std::uniform_real_distribution<double> any(-1, 1);
  for (const double tolerance : {0.0003, 0.002, 0.05}) {
    std::string lines = "G0 X0 Y0 Z0 A0 C0\nF500";
    Vec3 at;
    double c = 0;
    for (int block = 0; block < (tolerance < 0.001 ? 40 : 150); ++block) {
      const double reach = std::pow(10, 1.5 * any(random));
      at = at * 0.9 + Vec3{any(random), any(random), any(random)} * reach;
      c += any(random) * std::pow(10, 1.3 * any(random) + 1);
      const double a = any(random) * (block % 3 == 0 ? 90 : std::pow(10, 2 * any(random) - 1));
      lines += fmt::format("\nG1 X{:.4f} Y{:.4f} Z{:.4f} A{:.4f} C{:.4f}", at.x, at.y, at.z, a, c);
    }
    expect_kept(lines, tolerance);
  }
}

TEST(LinearizeGcode, WholeTurnsAboutAStillTipAreKept) {
  const Result result = expect_kept("G0 X30 Y0 Z0 A0 C0\nG1 C-720 F3600\nG93 A-20 C-1080 F5", 0.01);
  EXPECT_TRUE(contains(result.text, "C-720 "));
  // The chord of a circle of radius 30 that sags by 0.01.
  EXPECT_NEAR(result.blocks[0].parts, 4 * std::numbers::pi / (2 * std::acos(1 - 0.01 / 30)), 2);
  EXPECT_EQ(expect_kept("G0 X0 Y0 Z0 A0 C0\nG1 Z5 C720 F100", 0.01).feed_blocks, 1U);
}

TEST(LinearizeGcode, ArcsStayArcsWhereTheyLieInTheJointsPlane) {
  const Result result = expect_kept(
      "G0 X10 Y0 Z0 A0 C30\nG2 I-10 Z-1 P2 F200\nG1 A-30\nG3 X0 Y10 I-10\nG18 G2 X5 Z4 I5 C90", 0.005);
  EXPECT_EQ(result.blocks[0].parts, 1U);
  EXPECT_GT(result.blocks[2].parts, 10U);
}

TEST(LinearizeGcode, InchesAndIncrements) {
  expect_kept("G20 G0 X1 Y0.5 Z0 A-10 C0\nG91 G1 X0.3 A-15.123456 C40 F20\nY0.1\nG90 X0 C0", 0.002);
}

TEST(LinearizeGcode, CutterCompensationIsWrittenOut) {
  const std::string lines = "G0 X-10 Y0 Z0 A-20 C10\nG42.1 D4 G1 X0 F100\nX20\nY20\nG40 Y30\nM2\n";
  const Result result = linearize(lines, "in.ngc", trunnion_settings(0.005));
  EXPECT_LE(test::Trunnion{}.deviation(moves_of(lines), moves_of(result.text)), 0.005);
  EXPECT_TRUE(contains(refusal("G0 X-10 Y0 Z0 A-20 C10\nG41 G1 X0 F100"), "in.ngc:2: cutter compensation"));
}

TEST(LinearizeGcode, AnUprightProgramIsOnlyGivenItsBlendTolerance) {
  const Result result = linearize("G0 X0 Y0 Z5\ng1  z0 f50\nG81 X3 Z-1 R1\nG64 G80 (fast)\nG1 X9\nM2\n",
                                  "in.ngc", trunnion_settings(0.01));
  EXPECT_TRUE(result.text.ends_with(
      "\nG0 X0 Y0 Z5\nG64 P0.01 Q0\ng1  z0 f50\nG81 X3 Z-1 R1\nG64 P0.01 Q0 G80 (fast)\nG1 X9\nM2\n"))
      << result.text;
  EXPECT_TRUE(contains(refusal(result.text), "in joint space already"));
}

TEST(LinearizeGcode, TheBlendToleranceComesBeforeCutterCompensation) {
  const Result result =
      linearize("G0 X-9 Y0 Z0\nG41.1 D2\nG1 X0 F50\nX9\nG40 X19\nM2\n", "in.ngc", trunnion_settings(0.01));
  EXPECT_TRUE(contains(result.text, "Z0\nG64 P0.01 Q0\nG41.1 D2\nG1 X0 F50\nX9\nG40 X19\n"));
}

TEST(LinearizeGcode, OnlyACornerThatTheRotariesWouldCutGetsALowerBlendTolerance) {
  // The table turns the tip round a circle of 20 mm while the joints hardly move, and then the tip goes
  // inwards.
  const gcode::Program after =
      moves_of(expect_kept("G0 X20 Y0 Z0 A0 C0\nG1 X19.6962 Y-3.473 C10 F600\nX15\nY-9\nX9", 0.01).text);
  EXPECT_LE(after.state(after.moves[1]).blend_tolerance, 0.005);
  EXPECT_DOUBLE_EQ(after.state(after.moves[after.moves.size() - 3]).blend_tolerance, 0.01);
}

TEST(LinearizeGcode, OnlySectionsUnderM428AreConverted) {
  const std::string text = linearize("G0 X0 Y20 Z50 A-90 C0\nM428\nG1 X5 F100\nM429\nG1 Z60\nM2\n", "in.ngc",
                                     trunnion_settings(0.01))
                               .text;
  const gcode::Program joints = moves_of(text);
  EXPECT_EQ(text.find("M42"), std::string::npos);
  ASSERT_EQ(joints.moves.size(), 3U);
  EXPECT_LT(norm(joints.moves[1].end.xyz - Vec3{5, 20, 50}), 1e-9);
  EXPECT_LT(norm(joints.moves[2].end.xyz - Vec3{5, 20, 60}), 1e-9);
}

TEST(LinearizeGcode, AnApproachLeavesZRetracted) {
  const Result result =
      linearize("G53 G0 Z0\nG0 A-90 C0\nX5 Y0\nZ30\nM2\n", "in.ngc", trunnion_settings(0.01));
  EXPECT_TRUE(contains(result.text, "G53 G0 Z0\nG0 A-90 C0\nG0 X5 Y40\nG0 X5 Y40 Z30\n"));
}

TEST(LinearizeGcode, LoopsAndSubroutinesAreWrittenOut) {
  expect_kept(
      "o1 sub\nG1 X[20*cos[#1]] Y[20*sin[#1]] A-30 C[-#1] (step)\no1 endsub\nG0 X20 Y0 Z0 A-30 "
      "C0\nF200\n#2=0\n"
      "o2 while [#2 LT 3]\n#2=[#2+1]\no3 if [#2 NE 2]\no1 call [#2*30]\no3 endif\no2 endwhile",
      0.01);
}

TEST(LinearizeGcode, SaysWhatItCannotDo) {
  EXPECT_TRUE(
      contains(refusal("G0 X0 Y0 Z9 A-30 C0\nG81 X1 Z-1 R1 F9"), "in.ngc:2: this move needs joint-space"));
  EXPECT_TRUE(contains(refusal("G0 A-30 C0\nG1 X1 F9"), "in.ngc:2: with a rotary turned"));
  Settings limited = trunnion_settings(0.01);
  limited.machine.limits[3].min = -45 * io::radians_per_degree;
  EXPECT_TRUE(contains(refusal("G0 X0 Y0 Z0 A0 C0\nG1 A-45 F99\nA-46", limited), "in.ngc:3: A goes to"));
}

TEST(LinearizeGcode, SaysWhereAJointIsTooSlow) {
  Settings settings = trunnion_settings(0.01);
  settings.machine.limits[5].max_velocity = 10 * io::radians_per_degree;
  const Result result = linearize("G0 X0 Y0 Z0 A0 C0\nG1 X1 C1 F60\nX2 C41\nM2\n", "in.ngc", settings);
  EXPECT_TRUE(
      contains(io::join(result.warnings, "\n"), "in.ngc:3: the velocity limit of C slows the tip to 25%"));
  EXPECT_NEAR(60 * result.limited_minutes, 5, 1e-3);
}

TEST(LinearizeCommand, FiltersChecksAndReports) {
  const io::TempDir folder;
  const std::string ini = test::source_path("sim_configs/xyzac/xyzac.ini");
  const std::string dome = test::source_path("sim_configs/xyzac/dome.apt");
  const auto joints = folder.write("joints.ngc", test::trammel_output({"linearize", "--ini", ini, dome}));
  const std::string json = test::trammel_output(
      {"linearize", joints, "--ini", ini, "--check", "--json", "--report", folder / "r.html"});
  EXPECT_NEAR(test::json_number(json, "deviation"), 0.0045, 0.0005);
  EXPECT_TRUE(contains(test::contents(folder / "r.html"), "Rotary angles"));
  EXPECT_EQ(test::run_trammel({"linearize", dome, "--kins", "hexapod", "--tolerance", "1"}).status, 2);
}

}  // namespace
}  // namespace trammel::linearize
