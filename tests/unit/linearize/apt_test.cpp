#include "linearize/apt.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "conversion.h"
#include "io/units.h"
#include "linearize/rotaries.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::linearize {
namespace {

constexpr double degree = io::radians_per_degree;

const std::string nx_sample = R"(TOOL PATH/FINISH,TOOL,BALL
TLDATA/MILL,0.25,0.125,2.0,0,0
MSYS/0,0,0,1,0,0,0,1,0
$$ centerline data
PAINT/PATH
LOAD/TOOL,2,ADJUST,2
SPINDL/RPM,5000,CLW
RAPID
GOTO/1.0,0.0,0.5,0.0,0.6,0.8
FEDRAT/IPM,10.0
GOTO/1.0,0.0,0.0
CIRCLE/0.0,0.0,0.0,0.0,0.0,1.0,1.0,0.001,0.5,0.25,0.125
GOTO/0.0,1.0,0.0
END-OF-PATH
)";

const std::string catia_sample = R"($$*CATIA0
PARTNO PART (TO BE) MACHINED
MULTAX
TLAXIS/ 0.000000, 0.000000, 1.000000
CUTTER/ 10.000000,  2.000000,  3.000000,  2.000000,  0.000000,$
         0.000000, 50.000000
LOADTL/1,1
SPINDL/   70.0000,RPM,CCLW
COOLNT/MIST
rapid
GOTO  /   10.00000,    0.00000,    0.00000
FEDRAT/    0.5000,MMPR
INDIRV/    0.00000,   -1.00000,    0.00000
TLON,GOFWD/      (CIRCLE/      0.00000,      0.00000,      0.00000,$
      10.00000),ON,(LINE/      0.00000,      0.00000,      0.00000,$
                               0.00000,     10.00000,      0.00000)
GODLTA/ 5
FINI
)";

std::string apt_refusal(const std::string& records, const Settings& settings = trunnion_settings(0.01)) {
  return test::error_from([&] { linearize("RAPID\nGOTO/0,0,0\n" + records, "in.apt", settings); });
}

/// Tool axes that lean by `tilt` towards the direction `spin`, in degrees; the first is reached by a rapid.
std::vector<Orientation> leaning(const std::vector<Angles>& angles) {
  std::vector<Orientation> path;
  for (const auto& [tilt, spin] : angles) {
    path.push_back({test::Trunnion{}.tool_axis({{}, {tilt * degree, 0, spin * degree}}), path.empty(),
                    static_cast<int>(path.size()) + 1});
  }
  return path;
}

gcode::Machine with_limits(Angles low, Angles high) {
  gcode::Machine machine;
  machine.limits[3] = {low.tilt * degree, high.tilt * degree};
  machine.limits[5] = {low.spin * degree, high.spin * degree};
  return machine;
}

std::string chosen(const std::vector<Orientation>& path, const gcode::Machine& machine = {}) {
  std::string text;
  for (const Angles& angles : choose_angles(path, {}, machine, "in.apt")) {
    text += fmt::format("{},{} ", std::lround(angles.tilt / degree), std::lround(angles.spin / degree));
  }
  return text;
}

TEST(Apt, AsNxWritesIt) {
  const Result result = linearize(nx_sample, "part.txt", trunnion_settings(0.01));
  EXPECT_TRUE(test::contains(result.warnings.at(0), "read in inches"));
  EXPECT_TRUE(test::contains(result.text, "T2 M6 G43 H2\nS5000 M3\n"));
  const gcode::Program joints = moves_of(result.text);
  const gcode::Program path = moves_of("G20 G0 X1 Y0 Z0.5 A36.8699\nG1 Z0 F10\nG3 X0 Y1 I-1\nM2\n");
  EXPECT_LE(test::Trunnion{}.deviation(path, joints), 0.01);
  EXPECT_NEAR(cutting_minutes(joints), cutting_minutes(path), 1e-4);
}

TEST(Apt, AsCatiaWritesIt) {
  const std::string text = linearize(catia_sample, "part.aptsource", trunnion_settings(0.01)).text;
  EXPECT_TRUE(
      text.ends_with("(PART [TO BE] MACHINED)\nT1 M6 G43 H1\nS70 M4\nM7\nG0 X10 Y0 Z0 A0 C0\nG2 X0 Y10 I-10 "
                     "J0 F35\nG1 Z5\nM2\n"))
      << text;
}

TEST(Apt, AsSolidWorksCamWritesIt) {
  const auto path = test::shared_path("programs/boss.apt");
  if (!path) {
    GTEST_SKIP() << "../shared/programs is not there";
  }
  const std::string text = test::contents(*path);
  const gcode::Program joints = moves_of(linearize(text, "boss.apt", trunnion_settings(0.002)).text);
  auto move = joints.moves.begin();
  for (const Step& step : parse_apt(text, "boss.apt").steps) {
    if (step.kind == Step::Kind::move) {
      const test::Trunnion trunnion;
      move = std::find_if(move, joints.moves.end(), [&](const gcode::Move& some) {
        return norm(trunnion.tip(some.end) - step.tip) < 1e-4;
      });
      ASSERT_NE(move, joints.moves.end()) << step.line;
      ASSERT_LT(norm(trunnion.tool_axis(move->end) - step.tool_axis), 1e-6) << step.line;
    }
  }
  EXPECT_EQ(std::ranges::count(joints.moves, gcode::Motion::arc, &gcode::Move::kind), 1026);
}

TEST(Apt, NamesTheRecordThatItCannotFollow) {
  for (const char* record :
       {"CYCLE/DRILL,5,MMPM,100", "ROTABL/90,CLW", "GOTO/1,2,3", "GOTO/1,2", "GOTO/1,5,2,5,3,5,0", "FEDRAT/0",
        "FEDRAT/5,FURLONG", "INSERT/G91", "TLAXIS/0,0,0", "CIRCLE/0,0,0,0,0,1", "SPINDL/90,SFM"}) {
    EXPECT_TRUE(test::contains(apt_refusal(record), "in.apt:3:")) << record;
  }
  EXPECT_TRUE(test::contains(apt_refusal("FEDRAT/9\nCIRCLE/5,0,0,0,0,1\nGOTO/11,0,0"), "in.apt:5: the arc"));
}

TEST(Apt, SurvivesFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing(
      {nx_sample, catia_sample},
      [](const std::string& text) {
        Settings settings = trunnion_settings(1);
        settings.check_only = true;
        linearize(text, "in.apt", settings);
      },
      500));
}

TEST(Apt, TheToolAxisKeepsToItsGreatCircleIfAsked) {
  const Vec3 from = normalized({1, 0.05, 1});
  const Vec3 to = normalized({-0.3, 0.4, 1});
  const auto deviation = [&](std::optional<double> tolerance) {
    Settings settings = trunnion_settings(0.05);
    settings.axis_tolerance = tolerance;
    double worst = 0;
    const std::string text =
        linearize("RAPID\nGOTO/0,0,0,1,.05,1\nFEDRAT/99\nGOTO/9,0,0,-.3,.4,1\n", "in.apt", settings).text;
    for (const gcode::Move& move : moves_of(text).moves) {
      for (int sample = 0; sample <= 8 && move.kind != gcode::Motion::rapid; ++sample) {
        worst = std::max(worst, std::abs(dot(test::Trunnion{}.tool_axis(pose_at(move, sample / 8.0)),
                                             normalized(cross(from, to)))));
      }
    }
    return worst;
  };
  EXPECT_GT(deviation(std::nullopt), 5 * degree);
  EXPECT_LT(deviation(0.05 * degree), 0.05 * degree);
}

TEST(Rotaries, CrossThePoleWithoutAFlip) {
  EXPECT_EQ(chosen(leaning({{20, 40}, {10, 40}, {0, 0}, {10, 220}, {20, 220}})),
            "20,40 10,40 0,40 -10,40 -20,40 ");
  EXPECT_EQ(chosen(leaning({{1, 40}, {0.001, 130}, {0.002, -60}, {1, 221}})), "1,40 0,40 0,41 -1,41 ");
}

TEST(Rotaries, UnwrapAndStartWhereTheWholePathFits) {
  const auto path = leaning({{30, 0}, {30, 80}, {30, 160}, {30, 240}, {30, 320}, {30, 400}});
  EXPECT_EQ(chosen(path), "30,0 30,80 30,160 30,240 30,320 30,400 ");
  EXPECT_EQ(chosen(path, with_limits({0, -360}, {90, 360})), "30,-360 30,-280 30,-200 30,-120 30,-40 30,40 ");
  EXPECT_EQ(chosen(path, with_limits({-90, -300}, {10, 300})),
            "-30,-180 -30,-100 -30,-20 -30,60 -30,140 -30,220 ");
}

TEST(Rotaries, UnwindInARapidButNeverInACut) {
  auto path = leaning({{30, 100}, {30, 170}, {30, 190}});
  const gcode::Machine machine = with_limits({0, -180}, {90, 180});
  EXPECT_TRUE(
      test::contains(test::error_from([&] { chosen(path, machine); }), "in.apt:3: the rotary limits"));
  path[2].free = true;
  EXPECT_EQ(chosen(path, machine), "30,100 30,170 30,-170 ");
  EXPECT_TRUE(test::contains(test::error_from([&] { chosen(leaning({{95, 0}}), machine); }), "in.apt:1:"));
}

}  // namespace
}  // namespace trammel::linearize
