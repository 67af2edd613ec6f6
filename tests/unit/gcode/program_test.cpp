#include "gcode/program.h"

#include <gtest/gtest.h>

#include <map>
#include <numbers>

#include "io/file.h"
#include "programs.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel::gcode {
namespace {

using test::contains;

std::string rejection(const std::string& lines, const ReadOptions& options = {}) {
  return test::error_from([&] { program_of(lines, options); });
}

TEST(Program, GivesMillimetresRadiansAndLines) {
  const Program program = program_of("G20\nG0 X1 A90\n(cut)\nG1 Y2 F10\nG3 X0 Y3 I-1 P2");
  ASSERT_EQ(program.moves.size(), 3U);
  EXPECT_DOUBLE_EQ(program.moves[0].end.abc.x, std::numbers::pi / 2);
  EXPECT_EQ(program.moves[1].end.xyz, (Vec3{25.4, 50.8, 0}));
  EXPECT_EQ(program.moves[1].line, 4);
  EXPECT_DOUBLE_EQ(program.moves[1].feed, 254);
  EXPECT_NEAR(program.moves[2].arc.sweep, 2.5 * std::numbers::pi, 1e-12);
}

TEST(Program, StatesEveryFeedPerMinute) {
  const Program program = program_of(
      "G18 G7 G0 X20 Z0\nG93 G1 Z-10 F3\nG95 S500 M3 G1 Z-20 F0.2\nG96 D9000 S100\nZ-30\nG97 G94 C90 F180");
  EXPECT_DOUBLE_EQ(program.moves[0].end.xyz.x, 10);
  EXPECT_DOUBLE_EQ(program.moves[1].feed, 30);
  EXPECT_DOUBLE_EQ(program.moves[2].feed, 100);
  EXPECT_NEAR(program.moves[3].feed, 0.2 * 100'000 / (20 * std::numbers::pi), 1e-9);
  EXPECT_DOUBLE_EQ(minutes(program.moves[4]), 0.5);
}

TEST(Program, KnowsWhichAxesTheProgramHasSet) {
  const Program program =
      program_of("G0 Z5\nX1 Y1\nG53 G0 Z0\nG0 Z3\nT2 M6\nG0 X0 Y0 Z9\nG43 H2 X1\nG55 Y1\nG92 X0\nZ1");
  std::vector<int> known;
  for (const Move& move : program.moves) {
    known.push_back(move.known_end);
  }
  EXPECT_EQ(known, (std::vector{4, 7, 3, 7, 7, 3, 2, 7}));
  EXPECT_EQ(program.state(program.moves[4]).tool, 2);
}

TEST(Program, TellsCyclesApart) {
  const Program program = program_of(
      "S100 M3 F50 G0 X0 Y0 Z5\nG82 X1 Z-1 R1 P0.5\nG33 Z-3 K1.5\nG33.1 Z-9 K1\nG38.2 Z-20\nG28\nG5 I1 J1 "
      "P-1 Q1 X9 Y0");
  std::map<int, Origin> origins;
  double dwell = 0;
  for (const Move& move : program.moves) {
    origins[move.line] = move.origin;
    dwell += move.dwell;
  }
  EXPECT_EQ(origins, (std::map<int, Origin>{{1, Origin::plain},
                                            {2, Origin::drilling_cycle},
                                            {3, Origin::threading},
                                            {4, Origin::tapping},
                                            {5, Origin::probing},
                                            {6, Origin::machine},
                                            {7, Origin::spline}}));
  EXPECT_EQ(dwell, 0.5);
}

TEST(Program, MarksLinesThatRunAgain) {
  const Program program = program_of("o1 sub\nG1 X#1\no1 endsub\nF10\no1 call [1]\nF20\no1 call [2]\nG1 Y1");
  ASSERT_EQ(program.moves.size(), 3U);
  EXPECT_TRUE(program.moves[0].repeated && program.moves[0].uneven && program.moves[0].computed);
  EXPECT_EQ(program.moves[1].line, 2);
  EXPECT_FALSE(program.moves[2].repeated);
}

TEST(Program, UnrollsLoopsAndSubroutines) {
  const Program program = parse_program(
      "%\no1 sub\nG1 X[#1/4] F9 (in)\no1 endsub\no2 repeat [2]\n#2=[#2-1]\no3 if [#2 EQ -2]\nM428\no3 "
      "endif\no1 call [#2]\no2 endrepeat\n%\n",
      "test.ngc");
  EXPECT_EQ(unrolled(program).text, "%\n#2=-1\nG1 X-0.25 F9 (in)\n#2=-2\nM428\nG1 X-0.5 F9 (in)\n%\n");
}

TEST(Program, HasBothTheProgrammedAndTheCompensatedPath) {
  const Program program = program_of("#1=3\nG0 X-10 Y0\nG42.1 D[2*#1] G1 X0 F100\nX20\nY20\nX40\nG40 Y40");
  EXPECT_EQ(program.moves[2].end.xyz, (Vec3{20, 0, 0}));
  EXPECT_EQ(program.state(program.moves[2]).compensation, Side::right);
  EXPECT_EQ(program.state(program.moves[2]).cutter_radius, 3);
  const auto corner = program.tool_path(3);
  ASSERT_EQ(corner.size(), 2U);
  EXPECT_EQ(corner[0].kind, Motion::arc);
  EXPECT_LT(norm(corner[1].end.xyz - Vec3{23, 17, 0}), 1e-9);
}

TEST(Program, UnderstandsKinematicsSwitchesAndAnyToolWithNoMachine) {
  const Program program = program_of("T7777 M6 G43\nG0 X1\nM428 G0 X2\nM429\nM150 X3");
  EXPECT_EQ(program.state(program.moves[0]).tool, 7777);
  EXPECT_EQ(program.state(program.moves[0]).kinematics_code, 0);
  EXPECT_EQ(program.state(program.moves[1]).kinematics_code, 428);
  EXPECT_FALSE(program.moves[1].external);
  EXPECT_EQ(program.moves[1].line, 3);
  EXPECT_EQ(program.state(program.moves[2]).kinematics_code, 429);
}

TEST(Program, NamesTheLineAndLinuxCncsReason) {
  EXPECT_TRUE(contains(rejection("G0 X1\nG1 X2"), "test.ngc:2:"));
  EXPECT_TRUE(contains(rejection("G0 X1\nG1 X2"), "zero feed rate"));
  EXPECT_TRUE(contains(rejection("o1 sub\nG0 X1 X2\no1 endsub\n\no1 call"), "test.ngc:2:"));
  EXPECT_TRUE(contains(rejection("G0 X1.2.3"), "bad number format"));
  EXPECT_TRUE(contains(test::error_from([] { parse_program(" \n", "test.ngc"); }), "empty"));
}

TEST(Program, StopsAnEndlessLoop) {
  EXPECT_TRUE(contains(rejection("o1 while [1]\n#1=1\no1 endwhile", {.max_repeats = 5000}), "endless"));
  EXPECT_TRUE(contains(rejection("G0 Z1\nG83 Z-100 R1 Q0.00001 F9", {.max_repeats = 5000}), "test.ngc:2:"));
}

TEST(Program, RunsNothingThatTheProgramHolds) {
  const io::TempDir folder;
  const ReadOptions options{.subroutine_folder = folder.path()};
  rejection(";py,open('made','w')\n(LOGOPEN,made)\n(LOG,x)\n(PROBEOPEN made)", options);
  EXPECT_TRUE(contains(rejection("o<`touch${ifs}made`> call", options), "cannot name"));
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST(Program, MendsWhatEditorsDoAndSaysSo) {
  const std::string clean = "G0 X-1\nM2\n";
  std::string wide = "\xFF\xFE";
  for (const char c : clean) {
    wide += {c, '\0'};
  }
  for (const std::string& saved :
       {"\xEF\xBB\xBF" + clean, wide, std::string("G0 X-1\rM2\r"), std::string("G0 X-1"),
        std::string("G0\xC2\xA0X\xE2\x88\x92"
                    "1\nM2\n")}) {
    const Program program = parse_program(saved, "test.ngc");
    EXPECT_EQ(program.text, clean);
    EXPECT_EQ(program.notes.size(), 1U);
    EXPECT_EQ(program.moves.at(0).end.xyz.x, -1);
  }
  const std::string latin =
      "(Gr\xF6\xDF"
      "e)\r\nG0 X1\r\nM2";
  EXPECT_EQ(parse_program(latin, "test.ngc").text, latin);
}

TEST(Program, TakesToolsOffsetsRemapsAndLimitsFromAMachineAndWritesToNone) {
  const io::TempDir folder;
  const std::string parameters = "5220\t1\n5221\t2.0\n";
  folder.write("m.var", parameters);
  folder.write("m.tbl", "T3 P1 Z1.5 D0.25 ;ball\n");
  folder.write("subs/park.ngc", "o<park> sub\nG0 Y#<_hal[some.pin]>\no<park> endsub\nM2\n");
  const auto ini =
      folder.write("m.ini",
                   "[TRAJ]\nLINEAR_UNITS = inch\nCOORDINATES = XYZ\n[EMCIO]\nTOOL_TABLE = m.tbl\n"
                   "[RS274NGC]\nPARAMETER_FILE = m.var\nSUBROUTINE_PATH = subs\n"
                   "REMAP = M400 modalgroup=10 ngc=park\n[AXIS_X]\nMAX_LIMIT = 2.5\n");
  const ReadOptions options{read_machine(ini)};
  const Program program = program_of("T3 M6 G43\nG0 X1 Z0\nM400\nG10 L2 P1 X9\nG10 L1 P3 Z7", options);
  const Move& move = program.moves[0];
  EXPECT_LT(norm(to_machine(program.state(move).frame, move.end).xyz - Vec3{76.2, 0, 38.1}), 1e-9);
  EXPECT_TRUE(program.moves[1].external);
  EXPECT_EQ(program.moves[1].line, 3);
  EXPECT_TRUE(contains(program.notes.at(0), "some.pin"));
  EXPECT_TRUE(contains(travel_warnings(program).at(0), "test.ngc:2: X goes to 3"));
  EXPECT_EQ(find_tool(options.machine, 3)->comment, "ball");
  EXPECT_EQ(test::contents(folder / "m.var"), parameters);
  EXPECT_EQ(test::contents(folder / "m.tbl"), "T3 P1 Z1.5 D0.25 ;ball\n");
  EXPECT_TRUE(contains(rejection("T4 M6", options), "not found"));
  EXPECT_TRUE(contains(rejection("G0 A1", options), "test.ngc:1:"));
}

}  // namespace
}  // namespace trammel::gcode
