// LinuxCNC's own samples after `trammel setup`, judged at the pins of their drives.

#include <gtest/gtest.h>

#include <algorithm>

#include "io/error.h"
#include "sample_machine.h"
#include "support/run.h"
#include "system/rig.h"

namespace trammel::test {
namespace {

struct Drive {
  int joint;
  std::size_t axis;
  std::string command;   // a pin or signal of the sample's own
  std::string position;  // likewise
};

const Vec3 drift{0.3, -0.2, 0.1};

class SetUpSample {
 public:
  SetUpSample(const machine::SimulationOptions& options, std::vector<Drive> drives, double tolerance = 1e-9)
      : rig(options),
        drives_(std::move(drives)),
        tolerance_(tolerance),
        mm_(rig.controller.status().mm_per_unit) {}

  void load_drift() {
    const io::TempDir folder;
    trammel_output(
        {"load", folder.write("machine.toml", fmt::format("format = 1\n[terms.drift_x]\nvalue = {}\n"
                                                          "[terms.drift_y]\nvalue = {}\n"
                                                          "[terms.drift_z]\nvalue = {}\n",
                                                          drift.x, drift.y, drift.z))});
  }

  // The drives stand apart from motion's command by the offset, and motion sees none of it.
  void expect_offset(const Vec3& offset) {
    rig.controller.wait_until(
        [&](const machine::Status& status) {
          return status.in_position && std::ranges::all_of(drives_, [&](const Drive& drive) {
                   return std::abs(at(drive.command) - motion(drive, "motor-pos-cmd") - offset[drive.axis]) <
                              1e-9 &&
                          std::abs(at(drive.position) - motion(drive, "motor-pos-cmd") - offset[drive.axis]) <
                              tolerance_ &&
                          std::abs(motion(drive, "pos-fb") - motion(drive, "pos-cmd")) < tolerance_;
                 });
        },
        "the drives to take the offset");
    EXPECT_EQ(rig.controller.status().power, machine::Power::on);
  }

  void prove(const std::string& move) {
    const double start = motion(drives_.front(), "pos-cmd");
    expect_offset({});
    load_drift();
    rig.controller.mdi("G21 G90 " + move);
    EXPECT_GT(std::abs(motion(drives_.front(), "pos-cmd") - start), 1);
    expect_offset(drift * -1);
    rig.controller.mdi("M520 P0");
    expect_offset({});
    rig.controller.mdi("M520 P1");
    expect_offset(drift * -1);
  }

  Rig rig;

 private:
  [[nodiscard]] double at(const std::string& name) const { return rig.hal.get(name) * mm_; }
  [[nodiscard]] double motion(const Drive& drive, const char* pin) const {
    return at(fmt::format("joint.{}.{}", drive.joint, pin));
  }

  std::vector<Drive> drives_;
  double tolerance_;
  double mm_;
};

void expect_healthy() {
  EXPECT_EQ(trammel_output({"doctor"}), "No faults in the files and the running machine.\n");
}

// core_sim.hal has no drives: the command is the feedback, and differentiators read it.
const std::vector<Drive> loopback{
    {0, 0, "ddt_x.in", "Xpos"}, {1, 1, "ddt_y.in", "Ypos"}, {2, 2, "ddt_z.in", "Zpos"}};

Drive tcl_drive(int joint, std::size_t axis) {
  return {joint, axis, fmt::format("J{}_pid.command", joint), fmt::format("J{}_mux.out", joint)};
}

TEST(Samples, MillWhichHasItsTableAgainAfterARestart) {
  const SampleMachine sample("sim/axis/axis_mm.ini");
  sample.set_up();
  {
    SetUpSample mill(sample.options(), loopback);
    mill.prove("G0 X20 Y-15 Z10");
    expect_healthy();
    std::filesystem::copy(mill.rig.simulation.folder() / "trammel-tables",
                          sample.ini().parent_path() / "trammel-tables",
                          std::filesystem::copy_options::recursive);
  }
  SetUpSample(sample.options(), loopback).expect_offset(drift * -1);
}

TEST(Samples, InchMill) {
  const SampleMachine sample("sim/axis/axis.ini");
  sample.set_up();
  SetUpSample mill(sample.options(), loopback);
  mill.prove("G0 X20 Y-15 Z-10");
  expect_healthy();
}

TEST(Samples, LatheWiredByATclProgram) {
  const SampleMachine sample("sim/axis/lathe.ini");
  sample.set_up();
  SetUpSample lathe(sample.options(), {tcl_drive(0, 0), tcl_drive(1, 2)});
  lathe.prove("G0 X20 Z10");
  expect_healthy();
  EXPECT_EQ(lathe.rig.hal.get("gaugescan.0.pos-z"), lathe.rig.hal.get("joint.1.pos-fb"));
}

TEST(Samples, Gantry) {
  const SampleMachine sample("sim/axis/gantry/gantry_mm.ini");
  sample.set_up();
  SetUpSample gantry(
      sample.options(),
      {{0, 0, "Xpos", "Xpos"}, {1, 1, "Ypos", "Ypos"}, {2, 1, "Y2pos", "Y2pos"}, {3, 2, "Zpos", "Zpos"}});
  gantry.prove("G0 X10 Y15 Z90");
  expect_healthy();
}

TEST(Samples, FiveAxesWithHalcmdLinesAndRemapsOfTheirOwn) {
  const SampleMachine sample("sim/axis/vismach/5axis/table-rotary-tilting/xyzac-trt.ini");
  sample.set_up();
  SetUpSample mill(sample.options(), {tcl_drive(0, 0), tcl_drive(1, 1), tcl_drive(2, 2)});
  mill.rig.controller.mdi("M428");
  mill.prove("G0 X20 Y-15 Z10 A-10 C15");
  EXPECT_NE(mill.rig.hal.get("motion.switchkins-type"), 0);
  EXPECT_EQ(mill.rig.hal.get("J3_pid.command"), mill.rig.hal.get("joint.3.motor-pos-cmd"));
  expect_healthy();

  const io::TempDir folder;
  const std::string path =
      folder.write("cut.apt", "FEDRAT/500\nGOTO/0,0,10,0,0,1\nGOTO/10,0,10,0,0.1,0.995\nFINI\n");
  EXPECT_TRUE(contains(trammel_output({"linearize", "--running", path}), "G93"));
}

TEST(Samples, TwoPass) {
  const SampleMachine sample("sim/axis/twopass/twopass.ini");
  sample.set_up();
  SetUpSample mill(sample.options(), loopback);
  mill.prove("G0 X20 Y-15 Z-10");
  expect_healthy();
}

// The sample wires its encoders' index lines but homes without them, so the run switches them on.
TEST(Samples, PidServoThatHomesToAnIndex) {
  const SampleMachine sample("sim/tklinuxcnc/servo_sim.ini");
  sample.set_up();
  machine::SimulationOptions options = sample.options();
  std::vector<Drive> drives;
  for (int joint = 0; joint < 3; ++joint) {
    const std::string section = fmt::format("JOINT_{}", joint);
    for (const auto& [key, value] : {std::pair{"HOME_USE_INDEX", "YES"},
                                     {"HOME_SEARCH_VEL", "0"},
                                     {"HOME_LATCH_VEL", "0.1"},
                                     {"HOME_OFFSET", "0"},
                                     {"HOME_SEQUENCE", "0"}}) {
      options.ini.push_back({section, key, value});
    }
    const char axis = "xyz"[joint];
    drives.push_back({joint, static_cast<std::size_t>(joint), fmt::format("pid_{}.command", axis),
                      fmt::format("pid_{}.feedback", axis)});
  }
  SetUpSample servo(options, drives, 0.02);
  // An index resets the count of the loop's encoder, and not that of the one which watches the switches.
  EXPECT_GT(std::abs(servo.rig.hal.get("encoder_x.position") - servo.rig.hal.get("encoder_px.position")),
            0.001);
  servo.prove("G1 X3 Y-2 Z1 F150");

  servo.rig.controller.unhome();
  servo.expect_offset({});
  servo.rig.controller.home();
  servo.expect_offset(drift * -1);
  EXPECT_FALSE(servo.rig.hal.get_bit("volcomp.0.fault"));
  // The sample's loops may go no faster than its joints.
  EXPECT_TRUE(contains(run_trammel({"doctor"}).out, "too little velocity headroom: pid_x.maxoutput"));
}

}  // namespace
}  // namespace trammel::test
