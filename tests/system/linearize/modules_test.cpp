// Each kinematics against LinuxCNC's own module, with work offsets and a tool's length in force.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "gcode/program.h"
#include "io/file.h"
#include "io/units.h"
#include "support/run.h"
#include "system/rig.h"

namespace trammel {
namespace {

struct Module {
  std::string name;
  std::string letters;  // of its joints
  std::string hal;
  int tcp_type = 0;  // of motion.switchkins-type
};

std::string module_ini(const Module& module) {
  std::string ini = fmt::format(
      "[EMC]\nVERSION = 1.1\n[DISPLAY]\nDISPLAY = axis\n[RS274NGC]\nPARAMETER_FILE = m.var\n"
      "[EMCMOT]\nEMCMOT = motmod\nSERVO_PERIOD = 1000000\nCOMM_TIMEOUT = 30\n[TASK]\nTASK = "
      "milltask\nCYCLE_TIME = 0.002\n"
      "[EMCIO]\nEMCIO = io\nCYCLE_TIME = 0.02\nTOOL_TABLE = m.tbl\n[HAL]\nHALFILE = motion.hal\nHALFILE = "
      "m.hal\n"
      "[TRAJ]\nCOORDINATES = {}\nLINEAR_UNITS = mm\nANGULAR_UNITS = degree\nMAX_LINEAR_VELOCITY = 5000\n"
      "[KINS]\nKINEMATICS = {}\nJOINTS = {}\n",
      module.letters, module.name, module.letters.size());
  const char* limits =
      "MIN_LIMIT = -9000\nMAX_LIMIT = 9000\nMAX_VELOCITY = 5000\nMAX_ACCELERATION = 200000\n";
  for (std::size_t joint = 0; joint < module.letters.size(); ++joint) {
    ini += fmt::format(
        "[AXIS_{0}]\n{1}[JOINT_{2}]\n{1}TYPE = {3}\nFERROR = 999\nMIN_FERROR = 999\nHOME_SEQUENCE = 0\n",
        module.letters[joint], limits, joint, module.letters[joint] < 'U' ? "ANGULAR" : "LINEAR");
  }
  return ini;
}

machine::SimulationOptions module_config(const io::TempDir& folder, const Module& module) {
  std::string hal =
      "addf motion-command-handler servo-thread\naddf motion-controller servo-thread\n" + module.hal;
  for (std::size_t joint = 0; joint < module.letters.size(); ++joint) {
    hal += fmt::format("net position-{0} joint.{0}.motor-pos-cmd => joint.{0}.motor-pos-fb\n", joint);
  }
  folder.write("config/m.hal", hal);
  folder.write("config/m.tbl", "T1 P1 Z35.5\n");
  folder.write("config/m.var", "5220 1\n5221 3.5\n5222 -6\n5223 12\n5224 2\n5225 -4\n5226 7\n");
  std::filesystem::copy_file(machine::sim_config("mill").parent_path() / "motion.hal",
                             folder / "config/motion.hal");
  machine::SimulationOptions options;
  options.config = folder.write("config/m.ini", module_ini(module));
  return options;
}

void expect_same_joints(const Module& module, const std::vector<std::string>& source) {
  const io::TempDir folder;
  test::Rig rig(module_config(folder, module));
  rig.hal.set("motion.switchkins-type", module.tcp_type);
  const std::string start = "G21 T1 M6 G43 H1\n";
  rig.run(start);

  std::mt19937 random(3);
  std::uniform_real_distribution<double> any(-100, 100);
  std::string program = start + "G0 X0 Y0 Z0\n";
  for (int pose = 0; pose < 4; ++pose) {
    std::string block = "G0";
    for (const char letter : module.letters) {
      block += fmt::format(" {}{:.3f}", letter, any(random));
    }
    rig.run(block);
    program += block + "\n";

    std::vector<std::string> arguments{"linearize", folder.write("tcp.ngc", program + "M2\n"), "--tolerance",
                                       "0.01"};
    arguments.insert(arguments.end(), source.begin(), source.end());
    if (source.back() == "--ini") {
      arguments.push_back(rig.simulation.ini());
    }
    const gcode::Program joints = gcode::parse_program(test::trammel_output(arguments), "joints.ngc",
                                                       {gcode::read_machine(rig.simulation.ini())});
    const gcode::Pose meant = to_machine(joints.states.back().frame, joints.moves.back().end);
    for (std::size_t joint = 0; joint < module.letters.size(); ++joint) {
      const std::size_t axis = gcode::axis_letters.find(module.letters[joint]);
      EXPECT_NEAR(meant[axis] / (gcode::is_rotary(axis) ? io::radians_per_degree : 1),
                  rig.hal.get(fmt::format("joint.{}.pos-cmd", joint)), 1e-4)
          << block << ", joint " << joint;
    }
  }
}

std::string table_pins(const std::string& module, const std::string& tool_pin,
                       const std::vector<std::string>& offsets) {
  std::string hal = fmt::format(
      "net tool-length motion.tooloffset.z => {0}.{1}\nsetp {0}.x-rot-point 11\nsetp {0}.y-rot-point -7\n"
      "net height {0}.z-rot-point\nsets height 23\n",
      module, tool_pin);
  for (const std::string& offset : offsets) {
    hal += fmt::format("setp {}.{}\n", module, offset);
  }
  return hal;
}

TEST(LinearizeModules, XyzacTrt) {
  expect_same_joints({"xyzac-trt-kins", "XYZAC",
                      table_pins("xyzac-trt-kins", "tool-offset", {"y-offset 20", "z-offset 10"})},
                     {"--ini"});
}

TEST(LinearizeModules, XyzbcTrt) {
  expect_same_joints({"xyzbc-trt-kins", "XYZBC",
                      table_pins("xyzbc-trt-kins", "tool-offset", {"x-offset -20", "z-offset -15"})},
                     {"--running"});
}

TEST(LinearizeModules, XyzabTdr) {
  expect_same_joints({"xyzab_tdr_kins", "XYZAB",
                      table_pins("xyzab_tdr_kins", "tool-offset-z", {"x-offset -20", "z-offset -10"}), 1},
                     {"--ini"});
}

TEST(LinearizeModules, TiltingHead) {
  expect_same_joints({"5axiskins", "XYZBCW",
                      "loadrt sum2 names=pivot\naddf pivot servo-thread\nsetp pivot.in0 180\nnet tool-length "
                      "motion.tooloffset.z => pivot.in1\n"
                      "net pivot-length pivot.out => 5axiskins.pivot-length\n"},
                     {"--running"});
}

}  // namespace
}  // namespace trammel
