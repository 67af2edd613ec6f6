#include "turning/correct.h"

#include <gtest/gtest.h>

#include "scans.h"
#include "support/run.h"
#include "turning/subroutine.h"

namespace trammel::turning {
namespace {

using test::contains;

const std::string paper_pass =
    "G21 G18 G7 G90 G95\nG96 D2500 S200 M3\nG0 X52 Z67\nG1 Z0 F0.1\nX60\nG0 Z75\nM2\n";

Corrected corrected_text(const std::string& text, const Scan& scan = scan_of(dry_cut),
                         const CorrectOptions& options = {}) {
  return correct_finishing(gcode::parse_program(text, "finish.ngc"), scan, options);
}

// The diameter that the last feed move over each Z leaves, as LinuxCNC reads the text.
ErrorFunction diameter_cut_by(const std::string& text) {
  return [moves = gcode::parse_program(text, "out.ngc").moves](double z) {
    for (auto move = moves.rbegin(); move != moves.rend(); ++move) {
      const double from = move->start.xyz.z - z;
      const double to = move->end.xyz.z - z;
      if (move->kind == gcode::Motion::rapid || move->origin == gcode::Origin::threading || from * to > 0 ||
          from == to) {
        continue;
      }
      double low = 0;
      double high = 1;
      for (int i = 0; i < 30 && from != 0; ++i) {
        ((gcode::point_at(*move, (low + high) / 2).z - z) * from > 0 ? low : high) = (low + high) / 2;
      }
      return 2 * std::abs(gcode::point_at(*move, low).x);
    }
    return std::nan("");
  };
}

// How far the corrected path is from cancelling the dry cut's error.
double left_over(const std::string& before, const std::string& after, double from = 0, double to = 65) {
  const ErrorFunction nominal = diameter_cut_by(before);
  return worst_difference(
      diameter_cut_by(after), [&](double z) { return nominal(z) - dry_cut(z); }, from, to);
}

std::string refusal(const std::string& text, const Scan& scan, const CorrectOptions& options = {}) {
  return test::error_from([&] { corrected_text(text, scan, options); });
}

TEST(TurnCorrect, ThePapersDryCutIsWithinTwoMicronsInTwelveBlocksInEveryMode) {
  for (const std::string& text :
       {paper_pass, std::string("G21 G18 G8\nS900 M3\nG0 X26 Z67\nG1 Z0 F90\nX30\nM2\n"),
        std::string("G20 G18 G7 G95\nS900 M3\nG0 X2.0472 Z2.7\nG1 Z0 F0.004\nG0 X2.5\nM2\n"),
        std::string("G21 G18 G7\nG0 X52 Z67\nG91 G1 Z-30 F90\nZ-37\nG0 X8\nM2\n"),
        std::string("G21 G18 G7\nG0 X-52 Z-1\nG1 Z67 F90\nG0 X-60\nM2\n")}) {
    const Corrected result = corrected_text(text);
    EXPECT_LT(left_over(text, result.text), 0.002) << result.text;
    EXPECT_LE(result.added_blocks + result.moves, 12U);
    EXPECT_LT(result.sharpest_bend, 0.001);
    EXPECT_TRUE(result.notes.empty()) << result.notes.front();
  }
}

TEST(TurnCorrect, NoErrorChangesNoByte) {
  const Scan perfect = scan_of([](double) { return 0.0; }, 0.5, {.amplitude = 0, .noise = 0});
  EXPECT_EQ(corrected_text(paper_pass, perfect).text, paper_pass);
}

TEST(TurnCorrect, StepsGiveThePapersDiameters) {
  const Corrected result = corrected_text(paper_pass, scan_of(dry_cut), {.step = 0.01});
  for (const char* diameter : {"X52.01 ", "X52.02 ", "X52.03 "}) {
    EXPECT_TRUE(contains(result.text, diameter));
  }
  EXPECT_LT(left_over(paper_pass, result.text), 0.006);
}

TEST(TurnCorrect, FollowsConesAndArcsUnderNoseRadiusCompensation) {
  const std::string text =
      "G21 G18 G7 G95\nS900 M3\nG0 X38 Z72\nG42.1 D1.6 L2\nG1 X30 Z68 F0.1\nZ52\nG2 X34 Z50 R2\nG1 X36\n"
      "G3 X38 Z49 R1\nG1 Z36\nX46 Z20\nG3 X46 Z8 R20\nG1 Z0\nX60\nG40\nG0 X64 Z5\nM2\n";
  const Corrected result = corrected_text(text);
  EXPECT_LT(left_over(text, result.text, 0, 49.5), 0.002) << result.text;
  EXPECT_LT(left_over(text, result.text, 50.5, 65), 0.002) << result.text;
}

TEST(TurnCorrect, CorrectsG70AndLeavesItsRoughingAndProfileAlone) {
  const std::string roughing =
      "G21 G18 G7\no100 sub\nG1 X40\nZ30\nX50 Z20\nZ0\nX56\no100 endsub\nF100\nG0 X56 Z67\nG71 Q100 X56 Z67 "
      "D0.5 I2 R1\n";
  const std::string text = roughing + "G70 Q100 X56 Z67\nG0 X70\nM2\n";
  const Corrected result = corrected_text(text);
  EXPECT_TRUE(result.text.starts_with(roughing)) << result.text;
  EXPECT_LT(left_over(text, result.text), 0.002) << result.text;
}

TEST(TurnCorrect, LeavesRoughingFacingDrillingAndThreadsAlone) {
  const std::string before =
      "G21 G18 G7\nS500 M3\nG0 X58 Z65\nG1 X-1 F100\nG0 Z67\nX0\nG1 Z40\nG0 Z67\nX54\nG1 Z0\nG0 X56\nZ67\n";
  const std::string after =
      "G0 X60\nZ68\nX51\nG33 Z40 K1.5\nG0 X60\nZ68\nX53\nG76 P1.5 Z40 I-1 J0.4 K1.8\nM2\n";
  const Corrected result = corrected_text(before + "X52\nG1 Z0\n" + after);
  EXPECT_TRUE(result.text.starts_with(before)) << result.text;
  EXPECT_TRUE(result.text.ends_with(after)) << result.text;
  EXPECT_EQ(result.moves, 1U);
}

TEST(TurnCorrect, ChoosesBetweenTheOutsideAndTheBore) {
  const std::string outside = "G21 G18 G7 F100\nG0 X52 Z67\nG1 Z0\nG0 X60\nZ70\n";
  const std::string bore = "G0 X30 Z67\nG1 Z0\nX28\nG0 Z70\nM2\n";
  const Corrected first = corrected_text(outside + bore);
  EXPECT_TRUE(first.text.ends_with(bore));
  EXPECT_TRUE(contains(first.notes.at(0), "--side inside"));
  Scan scan = scan_of(dry_cut);
  scan.inside = true;
  const Corrected second = corrected_text(outside + bore, scan);
  EXPECT_TRUE(second.text.starts_with(outside));
  EXPECT_LT(left_over(outside + bore, second.text), 0.002);
  EXPECT_TRUE(corrected_text("G21 G18 G7 F100\n" + bore).side.inside);
}

TEST(TurnCorrect, KeepsLinuxCncFromMergingOrStoppingAtTheAddedBlocks) {
  EXPECT_TRUE(contains(corrected_text("G64 P0.02 (blend)\n" + paper_pass).text, "G64 P0.02 Q0 (blend)\n"));
  EXPECT_TRUE(contains(corrected_text("G64 P0.02 Q0.01\r\n" + paper_pass).text, "G64 P0.02 Q0\r\n"));
  EXPECT_TRUE(contains(corrected_text("G61\n" + paper_pass).notes.at(0), "G61"));
}

TEST(TurnCorrect, RefusesWhatIsTooLargeLeavesNothingOrDoesNotBelong) {
  EXPECT_TRUE(
      contains(refusal(paper_pass, scan_of(dry_cut), {.max_correction = 0.02}), "finish.ngc:4: at Z"));
  EXPECT_TRUE(
      contains(refusal(paper_pass, scan_of([](double z) { return 1000 * dry_cut(z); })), "past the limit"));
  EXPECT_TRUE(contains(refusal(paper_pass, scan_of(dry_cut), {.allowance = 0.025}), "nothing to cut"));
  EXPECT_EQ(refusal(paper_pass, scan_of([](double z) { return -dry_cut(z); }), {.allowance = 0.025}), "");
  EXPECT_TRUE(contains(refusal(paper_pass, scan_of(dry_cut, 1, {}, -65, 0)), "same work coordinates"));
  EXPECT_TRUE(contains(refusal("G0 X52 Z67\nZ0\nM2\n", scan_of(dry_cut)), "no finishing pass"));
}

TEST(TurnSubroutine, HasNoOtherOWordAndNoEnd) {
  EXPECT_EQ(as_subroutine("%\nO100 SUB\nG1 Z0\no100 endsub\nG1 X1\nM5 M30 (end)\nG0 X9\n%\n", "f", "x.ngc"),
            "o<f> sub\nG1 X1\nM5  (end)\no<f> endsub\n");
  for (const char* line : {"o1 while [1]\n", "o<other> call\n", "G71 Q100\n"}) {
    EXPECT_TRUE(contains(test::error_from([&] { as_subroutine(line, "f", "x.ngc"); }), "x.ngc"));
  }
}

}  // namespace
}  // namespace trammel::turning
