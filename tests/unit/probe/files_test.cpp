#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/file.h"
#include "io/text.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"
#include "unit/probe/true_probe.h"

namespace trammel::probe {
namespace {

std::string sample_map() { return test::contents(test::sample_path("probe.toml")); }

Touches read_touches(const std::string& text) { return parse_touches(text, "t.csv", io::Units::Millimetre); }

TEST(ProbeFile, TheStoredSampleKeepsItsMeaning) {
  const Model model = parse_model(sample_map(), "probe.toml");
  EXPECT_EQ(model.tool, 99);
  EXPECT_EQ(model.gauge.ball, 6);
  EXPECT_NEAR(pretravel(model.trip, {0, 0, -1}, 30), 0.010855, 1e-6);
  EXPECT_NEAR(pretravel(model.trip, {1, 0, 0}, 30), 0.015015, 1e-6);
  EXPECT_NEAR(pretravel(model.trip, {-0.48, 0.64, -0.6}), 0.017351, 1e-6);
}

TEST(ProbeFile, ReadsBackWhatItWrote) {
  Model model = parse_model(sample_map(), "probe.toml");
  model.trip.map.cusps.skew = {0.05, -0.02, 0};
  model.trip.eccentricity = {0.003, 0.001, 0};
  model.release = model.trip;
  model.release->map.terms[rt::sine_shape(18)][7] = 0.001;
  const Model again = parse_model(format_model(model), "again.toml");
  ASSERT_TRUE(again.release);
  for (const Vec3& direction : spiral_directions(50)) {
    EXPECT_NEAR(pretravel(again.trip, direction), pretravel(model.trip, direction), 1e-8);
    EXPECT_NEAR(pretravel(*again.release, direction), pretravel(*model.release, direction), 1e-8);
  }
}

TEST(ProbeFile, AFaultIsNamedWithItsLine) {
  const auto refusal = [](const std::string& text) {
    return test::error_from([&] { static_cast<void>(parse_model(text, "p.toml")); });
  };
  EXPECT_TRUE(test::contains(refusal(io::replaced(sample_map(), "feed = 30.0", "feed = -1")), "p.toml:16"));
  EXPECT_TRUE(
      test::contains(refusal(io::replaced(sample_map(), "order = 5", "order = 19")), "between 1 and 18"));
  EXPECT_TRUE(test::contains(refusal(io::replaced(sample_map(), "cusps =", "cusp =")), "cusp"));
  EXPECT_NE(refusal(sample_map().substr(0, sample_map().rfind("[[trip"))), "") << "cut short";
}

TEST(ProbeFile, SurvivesFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing({sample_map()}, [](const std::string& text) {
    EXPECT_TRUE(std::isfinite(pretravel(parse_model(text, "p.toml").trip, {0.6, 0, -0.8})));
  }));
}

TEST(TouchesFile, ReadsTheSameHoweverItWasSaved) {
  for (const char* text : {"x,y,z,dx,dy,dz,feed\n1.5,2,25.4,0,0,-1,30\n",
                           "\xEF\xBB\xBFSphere, bay 2\r\n\r\nFeed;DZ;DY;DX;Z;Y;X\r\n30;-2;0;0;25,4;2;1,5\r\n",
                           "x\ty\tz (inch)\tdx\tdy\tdz\tfeed\tnote\n1.5\t2\t1\t0\t0\t-1\t30\ttop"}) {
    const Touches touches = read_touches(text);
    ASSERT_EQ(touches.all.size(), 1U);
    EXPECT_EQ(touches.all[0].position, (Vec3{1.5, 2, 25.4}));
    EXPECT_EQ(touches.all[0].direction, (Vec3{0, 0, -1}));
    EXPECT_EQ(touches.all[0].feed, 30);
  }
}

TEST(TouchesFile, BadRowsAreNamed) {
  for (const char* row : {"1,2,3,0,0,0,30", "1,2,3,1,0,0,", "1,2,3,1,0,0,-5", "1,2,nan,1,0,0,30"}) {
    EXPECT_TRUE(test::contains(
        test::error_from([&] { read_touches(std::string("x,y,z,dx,dy,dz,feed\n1,2,3,1,0,0,30\n") + row); }),
        "t.csv:3"));
  }
}

TEST(TouchesFile, SurvivesFuzzingAllTheWayToAMap) {
  Touches touches = touches_by(smooth_probe, spiral_directions(13));
  for (Touch& touch : touches.all) {
    touch.feed = 30;
  }
  EXPECT_TRUE(test::survives_fuzzing(
      {format_touches(touches.all, io::Units::Millimetre)},
      [](const std::string& text) {
        const Fit fit = fit_map(read_touches(text), {.gauge = test_sphere});
        EXPECT_TRUE(std::isfinite(pretravel(fit.edge, {1, 0, 0})));
      },
      150));
}

TEST(ProbeCommands, FitAndEvalWorkFromFilesAndAFailureKeepsTheOldMap) {
  const io::TempDir folder;
  const auto fit = [&folder](const Touches& touches) {
    std::string csv = "x,y,z,dx,dy,dz\n";
    for (const auto& [p, d, feed, angle, line] : touches.all) {
      csv += fmt::format("{},{},{},{},{},{}\n", p.x, p.y, p.z, d.x, d.y, d.z);
    }
    return test::run_trammel({"probe", "fit", folder.write("t.csv", csv), "--sphere", "25", "--ball=4", "-o",
                              "probe.toml", "--report=probe.html"},
                             {folder.path()});
  };
  const TrueProbe probe = [](const Vec3& d) { return 0.006 + 0.003 * d.x * (d.x * d.x - 3 * d.y * d.y); };
  const io::ProcessResult good = fit(touches_by(probe, grid_directions(20, 4), 0.0001));
  ASSERT_EQ(good.status, 0) << good.err;
  const std::string report = test::contents(folder / "probe.html");
  EXPECT_TRUE(test::contains(report, "Pre-travel at a tilt of 90°"));
  EXPECT_TRUE(test::contains(report, "Form error before"));
  EXPECT_EQ(fit(touches_by(probe, grid_directions(20, 4), 0.01)).status, 1);

  const io::ProcessResult result = test::run_trammel(
      {"probe", "eval", folder / "probe.toml", folder.write("d.csv", "dx,dy,dz\n2,0,0\n-1,0,0\n0,0,1\n")});
  const std::vector<std::string_view> lines = io::split_lines(result.out);
  ASSERT_EQ(lines.size(), 4U);
  EXPECT_EQ(lines[0], "dx,dy,dz,pretravel");
  EXPECT_NEAR(std::stod(io::replaced(std::string(lines[1]), "2,0,0,", "")), 0.009, 0.0002);
  EXPECT_NEAR(std::stod(io::replaced(std::string(lines[2]), "-1,0,0,", "")), 0.003, 0.0002);
  EXPECT_TRUE(test::contains(result.err, "1 of 3 directions lie beyond"));
}

}  // namespace
}  // namespace trammel::probe
