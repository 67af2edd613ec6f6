#include "gcode/rewriter.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "programs.h"
#include "support/run.h"

namespace trammel::gcode {
namespace {

/// The lines as rewritten, without the end that program_of() adds.
std::string rewrite(const std::string& lines, const std::function<void(Rewriter&, const Program&)>& edit,
                    RewriteOptions options = {}) {
  const Program program = program_of(lines);
  Rewriter rewriter(program, options);
  edit(rewriter, program);
  const std::string text = rewriter.finish().text;
  return text.substr(0, text.size() - 4);
}

std::string with_feed(const std::string& lines, std::size_t index, double feed) {
  return rewrite(lines, [=](Rewriter& rewriter, const Program&) { rewriter.set_feed(index, feed); });
}

std::string with_split(const std::string& lines, std::size_t index, const std::vector<Piece>& pieces) {
  return rewrite(lines, [&](Rewriter& rewriter, const Program&) { rewriter.split(index, pieces); });
}

std::string with_end_moved(const std::string& lines, std::size_t index, const Vec3& by,
                           RewriteOptions options = {}) {
  return rewrite(
      lines,
      [&](Rewriter& rewriter, const Program& program) {
        Segment moved = program.moves[index];
        moved.end.xyz += by;
        rewriter.replace(index, {&moved, 1});
      },
      options);
}

TEST(Rewriter, ANewFeedDoesNotLeakAndOtherBytesStay) {
  EXPECT_EQ(with_feed("n1 g1  x1 f100\nn2 x2 (two)\nG0 Z5\n  G1 x3 ;three\nX4", 1, 250),
            "n1 g1  x1 f100\nn2 x2 F250 (two)\nG0 Z5\n  G1 x3 F100 ;three\nX4");
}

TEST(Rewriter, FeedIsInTheProgramsUnitsAndNeverRoundedUp) {
  EXPECT_EQ(with_feed("G20\nG1 X1 F10", 0, 1000), "G20\nG1 X1 F39.37");
  EXPECT_EQ(with_feed("G20 G1 X1 F10", 0, 254), "G20\nG20 G1 X1 F10");
  EXPECT_EQ(with_feed("G95 S300 M3\nG1 X1 F0.1", 0, 50), "G95 S300 M3\nG1 X1 F0.16666");
  EXPECT_EQ(with_feed("G93 G1 X10 F2\nX20 F2", 0, 50), "G93 G1 X10 F5\nX20 F2");
}

TEST(Rewriter, ALineInALoopGetsItsLowestFeedAndGivesItBack) {
  const std::string text = rewrite("G91 F100\no1 repeat [2]\nG1 X1\nY1\no1 endrepeat\nX5",
                                   [](Rewriter& rewriter, const Program& program) {
                                     rewriter.set_feed(1, 300);
                                     rewriter.set_feed(3, 200);
                                     EXPECT_EQ(obstacle(program, 1, Edit::split), "it runs more than once");
                                   });
  EXPECT_EQ(text, "G91 F100\no1 repeat [2]\nG1 X1\nY1 F200\nF100\no1 endrepeat\nX5");
}

TEST(Rewriter, CodesStayOnTheirSideOfASplitMove) {
  EXPECT_EQ(with_split("G0 X0 Y0\nN7 G1 X10 Y5 F100 M8 M0 (cut)\nX11", 1, {{0.4, 300}, {1, 0}}),
            "G0 X0 Y0\nN7 G1 X4 Y2 F300 M8 (cut)\nG1 X10 Y5 F100\nM0\nX11");
}

TEST(Rewriter, RoundingDoesNotAccumulateUnderG91) {
  EXPECT_EQ(with_split("G91 G1 X1 F100", 0, {{1.0 / 3, 0}, {2.0 / 3, 0}, {1, 0}}),
            "G91 G1 X0.3333 F100\nG1 X0.3334\nG1 X0.3333");
}

TEST(Rewriter, ASplitKeepsTheTimeUnderG93) {
  EXPECT_EQ(with_split("G0 X0\nG93 G1 X10 F2", 1, {{0.25, 0}, {1, 0}}),
            "G0 X0\nG93 G1 X2.5 F8\nG1 X10 F2.66666");
}

TEST(Rewriter, SplitsAFullCircleAndJoinsPiecesThatAreTooShort) {
  EXPECT_EQ(with_split("G0 X5 Y0\nG2 I-5 F100", 1, {{1e-9, 20}, {0.25, 50}, {1 - 1e-9, 70}, {1, 90}}),
            "G0 X5 Y0\nG2 X0 Y-5 I-5 J0 F20\nG2 X5 Y0 I0 J5 F70");
}

TEST(Rewriter, AnArcThatRoundsToNothingIsNoFullCircle) {
  const std::string text = rewrite("G0 X5 Y0 Z0\nG1 Z1 F100", [](Rewriter& rewriter, const Program& program) {
    const Segment arc = make_arc(program.moves[1].start, {{5, 1e-5, 1}}, Plane::xy, {}, 1);
    rewriter.replace(1, {&arc, 1});
  });
  EXPECT_EQ(text, "G0 X5 Y0 Z0\nG1 X5 Y0 Z1 F100");
}

TEST(Rewriter, DoesNotCutWhereTheCutterWouldGouge) {
  const std::string lines = "G0 X-10 Y0\nG41.1 D10 G1 X0 F100\nX20\nY20\nG40 X0";
  EXPECT_EQ(with_split(lines, 2, {{0.5, 300}, {0.9, 200}, {1, 50}}),
            "G0 X-10 Y0\nG41.1 D10 G1 X0 F100\nG1 X10 F300\nG1 X20 F50\nY20 F100\nG40 X0");
  EXPECT_TRUE(test::contains(with_split(lines, 1, {{0.5, 300}, {1, 200}}), "G41.1 D10 G1 X0 F200\nX20 F100"));
}

TEST(Rewriter, WritesOutCutterCompensation) {
  EXPECT_EQ(rewrite("G0 X-10 Y0\nG42.1 D4 G1 X0 F100\nX20\nY20\nG40\nY30",
                    [](Rewriter& rewriter, const Program&) { rewriter.drop_compensation(2); }),
            "G0 X-10 Y0\nG1 X0 Y-2 F100\nG1 X20\nG3 X22 Y0 I0 J2\nG1 Y20\nG40\nG1 X20 Y30");
}

TEST(Rewriter, LaterMovesRejoinTheirPath) {
  EXPECT_EQ(with_end_moved("G0 X0 Y0\nG1 X10 F100\nX20", 1, {0, 0.1, 0}),
            "G0 X0 Y0\nG1 X10 Y0.1 F100\nG1 X20 Y0");
  EXPECT_EQ(with_end_moved("G0 X0 Y0\nG1 X10 F100\nX20", 1, {0, 0.1, 0}, {.rejoin = false}),
            "G0 X0 Y0\nG1 X10 Y0.1 F100\nX20");
  EXPECT_EQ(with_end_moved("G0 X0 Y0\nG1 X10 F100\nG3 X15 Y5 J5", 1, {0, 0.1, 0}),
            "G0 X0 Y0\nG1 X10 Y0.1 F100\nG1 Y0\nG3 X15 Y5 J5");
}

TEST(Rewriter, RestoresTheMotionAndFeedModes) {
  const std::string text =
      rewrite("G0 X5 Y0\nG3 X0 Y5 I-5 F100\nX-5 Y0 J-5", [](Rewriter& rewriter, const Program& program) {
        Segment chord = make_line(program.moves[1].start, program.moves[1].end);
        chord.feed = 4 * length(chord);
        rewriter.replace(1, {&chord, 1}, {.inverse_time = true});
      });
  EXPECT_EQ(text, "G0 X5 Y0\nG93 G1 X0 Y5 F4\nG3 G94 X-5 Y0 J-5 F100");
}

TEST(Rewriter, WritesOutAFinishingCycleInDiameters) {
  const std::string profile = "G18 G7 F50\no1 sub\nG1 X10 Z0\nZ-10\nX20 Z-15\nX24\no1 endsub\nG0 X30 Z2\n";
  const auto move_first_cut = [](Rewriter& rewriter, const Program& program) {
    const auto cut = std::ranges::find(program.moves, Motion::line, &Move::kind);
    Segment moved = *cut;
    moved.end.xyz.x += 0.01;
    rewriter.replace(static_cast<std::size_t>(cut - program.moves.begin()), {&moved, 1});
  };
  EXPECT_EQ(rewrite(profile + "G70 Q1\nG0 X40", move_first_cut),
            profile + "G0 X10 Z0\nG1 X10.02 Z-10\nG1 X20 Z-15\nG1 X24\nG0 X40");
}

TEST(Rewriter, AFinishingCycleKeepsItsNoseRadiusCompensation) {
  const Program program = read_program("/usr/share/linuxcnc/ncfiles/lathe_g70_71_demo.ngc");
  const std::size_t last = program.moves.size() - 1;
  Rewriter rewriter(program, {.decimals = 6});
  rewriter.replace(last, std::array<Segment, 1>{program.moves[last]});
  const Program after = rewriter.finish().program;
  for (const Move& move : program.tool_path()) {
    const auto same_end = [&](const Move& other) { return norm(other.end.xyz - move.end.xyz) < 1e-4; };
    EXPECT_TRUE(move.kind == Motion::rapid || std::ranges::any_of(after.tool_path(), same_end))
        << move.end.xyz.z;
  }
}

TEST(Rewriter, RefusesAMoveFromAnUnknownPosition) {
  EXPECT_TRUE(test::contains(test::error_from([] {
                               with_split("G1 X10 F100", 0, {{0.5, 1}, {1, 2}});
                             }),
                             "unknown"));
  EXPECT_TRUE(test::contains(test::error_from([] {
                               with_end_moved("G1 X10 F100", 0, {0, 1, 0});
                             }),
                             "test.ngc:1:"));
}

TEST(Rewriter, ItsCheckCatchesAChangeOfMeaning) {
  for (const std::string added : {"G20", "M8", "F7", "G92 X7", "G0 Z1", "G91"}) {
    const std::string error = test::error_from([&] {
      rewrite("G1 X1 F100\nX2",
              [&](Rewriter& rewriter, const Program&) { rewriter.insert_before(2, added); });
    });
    EXPECT_TRUE(test::contains(error, "test.ngc:2: the rewritten program would not do")) << added;
  }
}

TEST(Rewriter, KeepsLineEndsAndThePercentSign) {
  const Program program = parse_program("%\r\nG1 X1 F100\r\nX2\r\n%", "test.ngc");
  Rewriter rewriter(program);
  rewriter.insert_before(1, make_comment("new"));
  rewriter.set_feed(0, 50);
  EXPECT_EQ(rewriter.finish().text, "%\r\n(new)\r\nG1 X1 F50\r\nX2 F100\r\n%");
}

}  // namespace
}  // namespace trammel::gcode
