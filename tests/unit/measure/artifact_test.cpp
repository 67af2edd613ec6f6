#include "measure/artifact.h"

#include <gtest/gtest.h>

#include "io/file.h"
#include "measure/poses.h"
#include "measure/readings_file.h"
#include "measure/setup.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::measure {
namespace {

using test::contains;
using test::error_from;

std::string example(const std::string& name) { return test::source_path("configs/artifacts") / name; }

TEST(Artifact, HoldsSpheresAndCornersInEitherUnit) {
  const Artifact artifact = parse_artifact("Feature;X;Y;Z;Corner;Size\nball;0;0;0\nK;4;2,5;0;Back-Left;1\n",
                                           "a.csv", io::Units::Inch, 12);
  EXPECT_EQ(artifact[0].size, 12);
  EXPECT_EQ(artifact[1].shape, Shape::Corner);
  EXPECT_EQ(artifact[1].outward, (Vec3{-1, 1, 1}));
  EXPECT_DOUBLE_EQ(artifact[1].position.y, 63.5);
  EXPECT_DOUBLE_EQ(artifact[1].size, 25.4);
}

TEST(Artifact, NamesTheLineAndTheFault) {
  const auto refusal = [](const std::string& row) {
    return error_from([&] {
      parse_artifact("feature,x,y,z,diameter,corner,size\nA,0,0,0,20\n" + row, "a.csv",
                     io::Units::Millimetre);
    });
  };
  EXPECT_TRUE(contains(refusal("a,50,0,0,20"), "a.csv:3: feature \"a\" comes twice"));
  EXPECT_TRUE(contains(refusal("B,4,0,0,20"), "overlap"));
  EXPECT_TRUE(contains(refusal("B,50,0,0"), "--sphere"));
  EXPECT_TRUE(contains(refusal("B,50,0,0,0.5"), "Check the units"));
  EXPECT_TRUE(contains(refusal("B,50,0,0,,left right,20"), "must be front left"));
  EXPECT_TRUE(contains(refusal("B,50,0,0,20,front left,20"), "both"));
}

TEST(Artifact, AndPosesSurviveFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing(
      {test::contents(example("blocks.csv"))},
      [](const std::string& text) { parse_artifact(text, "x", io::Units::Millimetre); }, 300));
  EXPECT_TRUE(test::survives_fuzzing(
      {test::contents(example("ball-plate-poses.csv"))},
      [](const std::string& text) { parse_poses(text, "x", io::Units::Millimetre); }, 300));
}

TEST(Poses, TiltAboutTheMachinesAxesAsTheInstructionSays) {
  const std::vector<Pose> poses =
      parse_poses("pose,angle,tilt_x,tilt_y\na,90,30,0\nb,0,0,30\n", "p.csv", io::Units::Millimetre);
  EXPECT_NEAR(placement_of(poses[0]).x_axis.z, 0.5, 1e-12)
      << "the artifact's X lies along +Y, which is raised";
  EXPECT_TRUE(contains(instruction_for(poses[0]), "raise its +Y side by 30"));
  EXPECT_NEAR(placement_of(poses[1]).x_axis.z, -0.5, 1e-12);
  EXPECT_TRUE(contains(instruction_for(poses[1]), "raise its -X side by 30"));
}

TEST(Poses, ThatAreAllFlatAreSaidBeforehandToLeaveZUnseen) {
  const io::TempDir folder;
  const auto plan = [&](const std::string& poses) {
    return test::trammel_output({"measure", example("ball-plate.csv"), "--plan", "--poses", poses,
                                 "--lengths", example("ball-plate-lengths.csv")});
  };
  EXPECT_TRUE(contains(plan(folder.write("flat.csv", "pose,angle\na,0\nb,90\nc,180\n")), "EZZ"));
  EXPECT_FALSE(contains(plan(example("ball-plate-poses.csv")), "EZZ"));
}

TEST(ReadingsFile, GrowsByPoseAndNeverReplacesAnotherKindOfFile) {
  const io::TempDir folder;
  const auto open = [&] { return ReadingsFile(folder / "r.csv", io::Units::Millimetre); };
  open().put({{"a", "A", {1, 2, 3}}});
  open().put({{"b", "A", {4, 5, 6}}});
  open().put({{"a", "A", {7, 8, 9}}});
  const ReadingsFile file = open();
  ASSERT_EQ(file.readings().size(), 2U);
  EXPECT_EQ(file.readings()[1].position.x, 7);
  EXPECT_EQ(file.program_for("../a b").parent_path(), folder.path());
  EXPECT_NE(file.program_for("a b"), file.program_for("a+b"));
  folder.write("r.csv", "notes\n");
  EXPECT_TRUE(contains(error_from(open), "cannot be added"));
}

TEST(Setup, OpensItsSampleAndReadsBackExactly) {
  measure::Setup setup =
      parse_setup(test::contents(test::sample_path("measurement.toml")), "measurement.toml");
  EXPECT_EQ(setup.sphere_points, 9);
  EXPECT_EQ(setup.clearance, -20);
  setup.placement = metrology::placement_from({1.0 / 3, 2, 3}, {0.1, 0.2, 0.3});
  EXPECT_EQ(parse_setup(format_setup(setup), "x").placement.y_axis, setup.placement.y_axis);
  setup.placement.x_axis *= 2;
  EXPECT_TRUE(contains(error_from([&] { parse_setup(format_setup(setup), "x"); }), "right angles"));
}

}  // namespace
}  // namespace trammel::measure
