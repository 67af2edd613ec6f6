#include <gtest/gtest.h>

#include <future>

#include "identify/readings.h"
#include "io/file.h"
#include "support/files.h"
#include "support/run.h"
#include "system/measure/probing_rig.h"

namespace trammel::test {
namespace {

constexpr const char* small_artifact =
    "feature,x,y,z,diameter,corner,size\nA,0,0,0,20,,\nB,70,0,10,20,,\nC,0,60,-5,20,,\nK,90,80,0,,back "
    "right,20\n";

class MeasureCommand : public testing::Test {
 protected:
  MeasureCommand() { put_at(truth_); }

  void put_at(const metrology::Placement& placement) {
    machine::plant::place(measure::bodies_of(artifact_, placement));
  }

  io::ProcessResult measure(std::vector<std::string> arguments, const std::string& input = "") {
    arguments.insert(arguments.begin(), {"measure", file_, "--search=3", "--margin=0.5", "--json"});
    return run_trammel(with_quick_feeds(arguments), {.folder = folder_.path(), .input = input});
  }

  // The virtual machine is perfect, so its joints must have been at the features themselves.
  void expect_true_readings(const io::ProcessResult& result, const std::string& pose = "1") {
    ASSERT_EQ(result.status, 0) << result.err;
    std::size_t count = 0;
    for (const identify::Reading& reading :
         identify::read_readings(folder_ / "readings.csv", io::Units::Millimetre)) {
      if (reading.pose == pose) {
        EXPECT_LT(norm(reading.position - metrology::place(truth_, artifact_.at(count++).position)), 0.003)
            << reading.feature;
      }
    }
    EXPECT_EQ(count, artifact_.size());
  }

  // Interrupts the cycle once `stations` are done, and returns what the command said.
  std::string interrupted(const std::vector<std::string>& arguments, int stations,
                          const std::function<void()>& action) {
    const auto log = [path = folder_ / "readings-1.log"] {
      return std::filesystem::exists(path) ? contents(path) : "";
    };
    const std::string before = log();
    auto running = std::async(std::launch::async, [&] { return measure(arguments); });
    rig_.controller.wait_until(
        [&](const machine::Status&) {
          return log() != before && contains(log(), "touch " + std::to_string(stations));
        },
        "the station");
    action();
    const io::ProcessResult result = running.get();
    EXPECT_EQ(result.status, 1);
    EXPECT_FALSE(std::filesystem::exists(folder_ / "readings.csv"));
    EXPECT_FALSE(rig_.hal.get_bit("volcomp.0.fault"));
    return result.err;
  }

  // An operator would jog a probe that stopped in contact.
  void recover() {
    rig_.controller.make_ready();
    machine::plant::place({});
    rig_.move_to({150, 150, -120});
    put_at(truth_);
  }

  Rig rig_{quick_perfect_mill()};
  io::TempDir folder_;
  std::string file_ = folder_.write("artifact.csv", small_artifact);
  measure::Artifact artifact_ = measure::read_artifact(file_, io::Units::Millimetre);
  metrology::Placement truth_ = metrology::placement_from({101.2, 98.9, -200.8}, {0.004, -0.003, 0.54});
  std::vector<std::string> rough_{"--origin=100,100,-200", "--angle=30"};
};

TEST_F(MeasureCommand, FindsARoughlyPlacedArtifactAndDoesNotCountCompensationTwice) {
  // From where the operator jogged, with a wrong ball, under a skew that a table might correct.
  rig_.hal.set("volcomp.0.squareness-xy", 0.001);
  rig_.hal.set("volcomp.0.scale-x", 0.0005);
  rig_.controller.mdi("G10 L2 P1 X40 Y30 Z-90 R15");
  rig_.move_to({102, 98, -180});
  rig_.controller.mdi("G20");
  const io::ProcessResult result = measure({"--angle=30", "--ball=5.8"});
  expect_true_readings(result);
  EXPECT_NEAR(json_number(result.out, "stylus_diameter"), 6, 0.02);
  EXPECT_GT(json_number(result.out, "worst_distance_error"), 0.03);
  EXPECT_LT(json_number(result.out, "without_compensation"), 0.003);
  rig_.hal.set("volcomp.0.enable", 0);

  ASSERT_EQ(measure({"--origin=101,99,-200", "--angle=31", "--pose=by hand", "--write-only"}).status, 0);
  EXPECT_TRUE(contains(measure({"--pose=by hand", "--collect"}).err, "in LinuxCNC first"));
  rig_.controller.run(
      folder_ /
      json_text(measure({"--origin=101,99,-200", "--angle=31", "--pose=by hand", "--write-only"}).out,
                "cycle"));
  expect_true_readings(measure({"--pose=by hand", "--collect"}), "by hand");
  EXPECT_TRUE(contains(measure(rough_).err, "already holds pose"));

  // Only the pose that the file lacks is left to do.
  const std::string poses =
      folder_.write("poses.csv", "pose,angle,x,y,z\nby hand,0,0,0,0\nlast,30,100,100,-200\n");
  EXPECT_TRUE(contains(measure({"--poses", poses, "--resume"}).err, "the input ended"));
  const io::ProcessResult led = measure({"--poses", poses, "--resume"}, "warm\n23,5\n");
  expect_true_readings(led, "last");
  EXPECT_TRUE(contains(led.err, "unseen"));
  EXPECT_TRUE(contains(led.err, "Turn the artifact's X 30 degrees anticlockwise"));
  EXPECT_EQ(identify::read_readings(folder_ / "readings.csv", io::Units::Millimetre).back().temperature,
            23.5);
  EXPECT_FALSE(machine::plant::crashed());
}

TEST_F(MeasureCommand, ResumesAfterAbortMachineOffEStopAndRehoming) {
  machine::Controller& operator_panel = rig_.controller;
  rig_.hal.set("volcomp.0.scale-y", 0.0005);
  const std::vector<std::string> resume{"--resume"};
  EXPECT_TRUE(contains(measure(resume).err, "no cycle was begun"));
  EXPECT_TRUE(contains(interrupted(rough_, 0, [&] { operator_panel.abort(); }), "--resume"));
  recover();
  EXPECT_TRUE(
      contains(interrupted(resume, 1, [&] { operator_panel.set_power(machine::Power::off); }), "is off"));
  EXPECT_TRUE(contains(measure(resume).err, "Switch it on"));
  recover();
  EXPECT_TRUE(contains(interrupted(resume, 2, [&] { operator_panel.set_power(machine::Power::estop); }),
                       "the machine is"));
  recover();
  interrupted(resume, 3, [&] {
    operator_panel.abort();
    operator_panel.unhome();
  });
  EXPECT_TRUE(contains(measure(resume).err, "not homed"));
  machine::plant::place({});
  recover();

  metrology::Placement bumped = truth_;
  bumped.origin.x += 0.03;
  put_at(bumped);
  EXPECT_TRUE(contains(measure(resume).err, "has moved"));
  put_at(truth_);
  expect_true_readings(measure(resume));
}

}  // namespace
}  // namespace trammel::test
