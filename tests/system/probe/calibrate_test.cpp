#include <gtest/gtest.h>

#include "identify/readings.h"
#include "io/file.h"
#include "probe/bore_macro.h"
#include "system/probe/probe_rig.h"

namespace trammel::test {
namespace {

namespace plant = machine::plant;

class ProbeCommands : public testing::Test {
 protected:
  io::ProcessResult probe(std::vector<std::string> arguments) {
    if (arguments.front() == "calibrate") {
      arguments.emplace_back("--margin=0.05");
    }
    arguments.insert(arguments.begin(), "probe");
    arguments.insert(arguments.end(),
                     {"--json", "--traverse-feed=40000", "--fast-feed=1200", "--back-off=0.1"});
    return run_trammel(arguments, {folder_.path()});
  }

  probe::Bore bore(double feed) { return probe::measure_bore(rig_.controller, test_bore, bore_centre, feed); }

  ProbeRig rig_{lobing_mill(0.0002)};
  io::TempDir folder_;
};

TEST_F(ProbeCommands, ASphereCalibrationMakesABoreRoundAtAnyFeed) {
  const probe::Bore before = bore(30);
  EXPECT_GT(bore(120).diameter - before.diameter, 0.004);

  // From where the operator jogged, under a turned work system.
  rig_.move_to(ball_centre + Vec3{1.5, -1, 19});
  rig_.controller.mdi("G10 L2 P1 X40 Y30 Z-90 R15");
  const io::ProcessResult result = probe({"calibrate", "--sphere=25", "--ball=6"});
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_NEAR(json_number(result.out, "delay"), 1.5, 0.3);
  EXPECT_TRUE(contains(contents(folder_ / "probe.html"), "Form error before"));

  const io::ProcessResult check = probe({"check"});
  ASSERT_EQ(check.status, 0) << check.err;
  EXPECT_LT(json_number(check.out, "form"), 0.3 * json_number(check.out, "raw_form"));

  rig_.controller.mdi("G10 L2 P1 X0 Y0 Z0 R0");
  const probe::Bore after = bore(30);
  EXPECT_LT(after.out_of_roundness, 0.2 * before.out_of_roundness);
  EXPECT_NEAR(bore(120).diameter, after.diameter, 0.001);
  EXPECT_NEAR(after.diameter, before.diameter, 0.001) << "the effective tip diameter stays valid";
  EXPECT_FALSE(plant::crashed());
}

TEST_F(ProbeCommands, ARingCalibrationWorksOverAnOldMapAndAFailedOneKeepsIt) {
  ProbeRig::load_sample_map();
  plant::set("probe-seat-angle", 1.1);
  rig_.enter_bore();
  rig_.move_to(bore_centre + Vec3{2, -1, 0});
  const std::vector<std::string> calibrate{"calibrate",      "--ring=30", "--ball=6",
                                           "--meridians=16", "--rings=4", "--second-feed=0"};
  const io::ProcessResult result = probe(calibrate);
  ASSERT_EQ(result.status, 0) << result.err;
  const double id = rig_.hal.get("lobecomp.0.table-id");
  const std::string map = contents(folder_ / "probe.toml");

  plant::set("probe-looseness", 0.008);
  const io::ProcessResult loose = probe(calibrate);
  EXPECT_EQ(loose.status, 1);
  EXPECT_TRUE(contains(loose.err, "loose"));
  EXPECT_TRUE(contains(probe({"calibrate", "--ring=31", "--ball=6"}).err, "Check both diameters"));
  rig_.controller.mdi("M61 Q1");
  EXPECT_TRUE(contains(probe(calibrate).err, "T99 M6"));
  rig_.controller.mdi("M61 Q99");
  EXPECT_EQ(rig_.hal.get("lobecomp.0.table-id"), id);
  EXPECT_EQ(contents(folder_ / "probe.toml"), map);
  EXPECT_LT(norm(rig_.controller.status().position - bore_centre), 12);
  EXPECT_FALSE(plant::crashed());
}

TEST_F(ProbeCommands, ADirtySphereOnASlantedStemIsNamedAndNothingIsHit) {
  ProbeRig::load_sample_map();
  const double id = rig_.hal.get("lobecomp.0.table-id");
  plant::Body sphere = plant::sphere(ball_centre, 25, 12, 50);
  sphere.rotation.y = -70 * std::numbers::pi / 180;
  // A chip 15 µm high, where the second ring of touches crosses the first meridian.
  const Vec3 chip = ball_centre - rt::direction_at(45 * std::numbers::pi / 180, 0) * (12.5 + 0.015 - 1);
  plant::place({sphere, plant::sphere(chip, 2)});
  const io::ProcessResult result =
      probe({"calibrate", "--sphere=25", "--ball=6", "--at=61,59,-51", "--meridians=11", "--rings=4",
             "--second-feed=0", "--slow-feed=60", "--stem=0.94,0,-0.34"});
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(contains(result.err, "tilt 45°, azimuth 0°"));
  EXPECT_TRUE(contains(result.err, "dirty"));
  EXPECT_EQ(rig_.hal.get("lobecomp.0.table-id"), id);
  EXPECT_FALSE(std::filesystem::exists(folder_ / "probe.toml"));
  EXPECT_FALSE(plant::crashed());

  plant::place({sphere});
  plant::set("probe-seat-angle", 1.3);
  const io::ProcessResult check = probe({"check", "--stem=0.94,0,-0.34", "--slow-feed=60"});
  EXPECT_EQ(check.status, 1) << "the probe has been turned in its shank";
  EXPECT_TRUE(contains(check.err, "calibrate again"));
}

TEST_F(ProbeCommands, MeasureUsesTheMap) {
  const std::string file = folder_.write(
      "blocks.csv",
      "feature,x,y,z,corner,size\nA,0,0,0,front left,20\nB,80,0,0,back right,20\nC,0,80,0,back left,20\n");
  const measure::Artifact artifact = measure::read_artifact(file, io::Units::Millimetre);
  // Turned so that a face of each block is met where the probe is 6 µm later than on average.
  const metrology::Placement truth = metrology::placement_from({100, 100, -200}, {0, 0, 0.3});
  plant::place(measure::bodies_of(artifact, truth));
  plant::set("probe-eccentricity-x", 0);
  plant::set("probe-eccentricity-y", 0);
  const auto worst_error = [&](const std::string& readings) {
    trammel_output({"measure", file, "--origin=100,100,-200", "--angle=17.2", "--search=1", "--margin=0.3",
                    "--repeats=1", "--traverse-feed=40000", "--fast-feed=1200", "--back-off=0.1",
                    "--slow-feed=30", "--ball=5.973", "-o", readings},
                   {folder_.path()});
    const std::vector<identify::Reading> found =
        identify::read_readings(folder_ / readings, io::Units::Millimetre);
    double worst = 0;
    for (std::size_t i = 0; i < artifact.size(); ++i) {
      const Vec3 error = found.at(i).position - metrology::place(truth, artifact[i].position);
      worst = std::max(worst, std::hypot(error.x, error.y));
    }
    return worst;
  };
  EXPECT_GT(worst_error("raw.csv"), 0.005);
  ProbeRig::load_sample_map();
  EXPECT_LT(worst_error("mapped.csv"), 0.002);
}

}  // namespace
}  // namespace trammel::test
