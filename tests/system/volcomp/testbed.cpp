#include "testbed.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/text.h"
#include "support/never_steps.h"
#include "support/run.h"

namespace trammel::test {
namespace {

constexpr std::size_t channels_a_joint = 3;

std::vector<std::size_t> linear_joints(const TestbedOptions& bed) {
  std::vector<std::size_t> joints;
  for (std::size_t joint = 0; joint < bed.coordinates.size(); ++joint) {
    if (bed.coordinates[joint] >= 'X') {
      joints.push_back(joint);
    }
  }
  return joints;
}

std::string testbed_ini(const TestbedOptions& bed) {
  const double unit = 1 / bed.mm_per_unit;
  std::string ini =
      fmt::format(R"([EMC]
VERSION = 1.1
MACHINE = bed
[DISPLAY]
DISPLAY = axis
[RS274NGC]
PARAMETER_FILE = bed.var
[EMCMOT]
EMCMOT = motmod
SERVO_PERIOD = {:.0f}
COMM_TIMEOUT = 30
[TASK]
TASK = milltask
CYCLE_TIME = 0.005
[HAL]
HALFILE = bed.hal
[EMCIO]
EMCIO = io
CYCLE_TIME = 0.02
TOOL_TABLE = bed.tbl
[TRAJ]
COORDINATES = {}
LINEAR_UNITS = {}
ANGULAR_UNITS = degree
MAX_LINEAR_VELOCITY = 1000
[KINS]
KINEMATICS = {}
JOINTS = {}
)",
                  bed.servo_period * 1e9, bed.coordinates, unit == 1 ? "mm" : "inch",
                  bed.kinematics.empty() ? "trivkins coordinates=" + bed.coordinates : bed.kinematics,
                  bed.coordinates.size());
  const std::string limits =
      fmt::format("MIN_LIMIT = -{0}\nMAX_LIMIT = {0}\nMAX_VELOCITY = {0}\nMAX_ACCELERATION = {1}\n",
                  1000 * unit, 10000 * unit);
  for (std::size_t joint = 0; joint < bed.coordinates.size(); ++joint) {
    const char letter = bed.coordinates[joint];
    if (bed.coordinates.find(letter) == joint) {
      ini += fmt::format("[AXIS_{}]\n{}", letter, limits);
    }
    // So tight a following error that LinuxCNC itself would trip on an offset left in the feedback.
    ini += fmt::format("[JOINT_{}]\nTYPE = {}\n{}FERROR = {}\nMIN_FERROR = {}\nHOME_SEQUENCE = 0\n", joint,
                       letter >= 'X' ? "LINEAR" : "ANGULAR", limits, 0.001 * unit, 0.001 * unit);
    if (bed.home_switches && joint < 2) {
      ini += "HOME_SEARCH_VEL = 50\nHOME_LATCH_VEL = 5\nHOME_OFFSET = 3\n";
      ini += joint == 1 ? "HOME_USE_INDEX = YES\nHOME_INDEX_NO_ENCODER_RESET = YES\n" : "";
    }
  }
  return ini;
}

// A drive follows its command one cycle later. While it is off it stays put, or creeps by hand.N.in1 a cycle.
constexpr const char* joint_wiring = R"(
addf hand.{0} servo-thread 1
addf drive.{0} servo-thread 2
net on => drive.{0}.sel
net by-hand-{0} hand.{0}.out => drive.{0}.in0
net drive-{0} drive.{0}.out => hand.{0}.in0 volcomp.0.joint.{0}.motor-pos-fb-in
net feedback-{0} volcomp.0.joint.{0}.motor-pos-fb-out => joint.{0}.motor-pos-fb
net position-{0} joint.{0}.pos-cmd => volcomp.0.joint.{0}.pos-cmd
net homed-{0} joint.{0}.homed => volcomp.0.joint.{0}.homed
net motor-offset-{0} joint.{0}.motor-offset => volcomp.0.joint.{0}.motor-offset
net motion-{0} joint.{0}.motor-pos-cmd => volcomp.0.joint.{0}.motor-pos-cmd-in sampler.0.pin.{1}
net command-{0} volcomp.0.joint.{0}.motor-pos-cmd-out => drive.{0}.in1 sampler.0.pin.{2}
net f-error-{0} joint.{0}.f-error => sampler.0.pin.{3}
)";

constexpr const char* switch_wiring = R"(
addf sim-home-switch.{0} servo-thread 3
net drive-{0} => sim-home-switch.{0}.cur-pos
net switch-{0} sim-home-switch.{0}.home-sw => joint.{0}.home-sw-in
net index-{0} sim-home-switch.{0}.index-enable <=> joint.{0}.index-enable
)";

std::string testbed_hal(const TestbedOptions& bed) {
  const std::vector<std::size_t> joints = linear_joints(bed);
  std::vector<std::string> drives;
  std::vector<std::string> hands;
  for (const std::size_t joint : joints) {
    drives.push_back(fmt::format("drive.{}", joint));
    hands.push_back(fmt::format("hand.{}", joint));
  }
  std::string hal = fmt::format(R"(loadrt [KINS]KINEMATICS
loadrt motmod servo_period_nsec=[EMCMOT]SERVO_PERIOD num_joints=[KINS]JOINTS
loadrt volcomp coordinates=[TRAJ]COORDINATES units=[TRAJ]LINEAR_UNITS
loadrt mux2 names={}
loadrt sum2 names={}
loadrt sim_home_switch count=2
loadrt sampler depth=500000 cfg=b{}
addf volcomp.0.feedback servo-thread
addf motion-command-handler servo-thread
addf motion-controller servo-thread
addf volcomp.0.command servo-thread
addf sampler.0 servo-thread
net on motion.motion-enabled => volcomp.0.machine-on sampler.0.pin.0
net tool-z motion.tooloffset.z => volcomp.0.tool-offset-z
net estop iocontrol.0.user-enable-out => iocontrol.0.emc-enable-in
net prepare iocontrol.0.tool-prepare => iocontrol.0.tool-prepared
net change iocontrol.0.tool-change => iocontrol.0.tool-changed
loadusr -w trammel load --restore
)",
                                io::join(drives, ","), io::join(hands, ","),
                                std::string(channels_a_joint * joints.size(), 'f'));
  std::size_t channel = 1;
  for (std::size_t joint = 0; joint < bed.coordinates.size(); ++joint) {
    if (bed.coordinates[joint] < 'X') {
      hal += fmt::format("net rotary-{0} joint.{0}.motor-pos-cmd => joint.{0}.motor-pos-fb\n", joint);
      continue;
    }
    hal += fmt::format(joint_wiring, joint, channel, channel + 1, channel + 2);
    hal += bed.home_switches && joint < 2 ? fmt::format(switch_wiring, joint) : "";
    channel += channels_a_joint;
  }
  return hal;
}

}  // namespace

Testbed::Testbed(TestbedOptions options) : options_(std::move(options)) {
  files_.write("config/bed.hal", testbed_hal(options_));
  files_.write("config/bed.tbl", fmt::format("T1 P1 Z{}\n", 150 / options_.mm_per_unit));
  machine::SimulationOptions simulation;
  simulation.config = files_.write("config/bed.ini", testbed_ini(options_));
  simulation_.emplace(simulation);
  attach();
}

void Testbed::attach() {
  controller_ = std::make_unique<machine::Controller>();
  hal_ = std::make_unique<machine::HalClient>();
  samples_ = std::make_unique<machine::HalStream>(*hal_, machine::sampler_key);
  offsets_.assign(linear_joints(options_).size(), {});
  controller_->make_ready();
}

void Testbed::detach() {
  samples_.reset();
  hal_.reset();
  controller_.reset();
}

void Testbed::restart() {
  detach();
  simulation_->restart();
  attach();
}

void Testbed::load(const std::string& table) const {
  trammel_output({"load", files_.write("machine.toml", table)});
}

void Testbed::go(const Vec3& to) {
  const bool has_y = options_.coordinates.find('Y') != std::string::npos;
  controller_->mdi(fmt::format("G21 G53 G0 X{} Z{} {}", to.x, to.z, has_y ? fmt::format("Y{}", to.y) : ""));
  settle();
}

void Testbed::wait_for(const std::string& pin, double value) {
  controller_->wait_until([&](const machine::Status&) { return hal_->get(pin) == value; },
                          fmt::format("{} to be {}", pin, value));
}

void Testbed::wait_cycles(int cycles) {
  const std::size_t until = offsets(0).size() + static_cast<std::size_t>(cycles);
  controller_->wait_until([&](const machine::Status&) { return offsets(0).size() >= until; }, "servo cycles");
}

void Testbed::settle() {
  wait_cycles(10);  // volcomp reads its trims and limits every eighth
  wait_for("volcomp.0.settled", 1);
  wait_cycles(3);
}

Vec3 Testbed::by_axis(const char* pattern) const {
  Vec3 value{};
  for (const std::size_t joint : linear_joints(options_)) {
    value[static_cast<std::size_t>(options_.coordinates[joint] - 'X')] =
        hal_->get(fmt::format(fmt::runtime(pattern), joint)) * options_.mm_per_unit;
  }
  return value;
}

void Testbed::collect() {
  for (std::vector<double> record; samples_->read(record);) {
    for (std::size_t n = 0; n < offsets_.size(); ++n) {
      const double* joint = &record[1 + channels_a_joint * n];
      offsets_[n].push_back((joint[1] - joint[0]) * options_.mm_per_unit);
      if (record[0] != 0 && !(std::abs(joint[2]) <= following_error_)) {
        following_error_ = std::abs(joint[2]);
      }
    }
  }
}

const std::vector<double>& Testbed::offsets(std::size_t n) {
  collect();
  return offsets_.at(n);
}

::testing::AssertionResult Testbed::ran_smoothly() {
  collect();
  if (samples_->overruns() != 0) {
    return ::testing::AssertionFailure() << samples_->overruns() << " cycles were not recorded";
  }
  for (std::size_t n = 0; n < offsets_.size(); ++n) {
    if (::testing::AssertionResult result = never_steps(offsets_[n], {}, options_.servo_period); !result) {
      return result << " on compensated joint " << n;
    }
  }
  if (!(following_error_ < 1e-9)) {
    return ::testing::AssertionFailure() << "following error " << following_error_;
  }
  return ::testing::AssertionSuccess();
}

std::string known_table(double scale) {
  return fmt::format(R"(format = 1
chain = "XYZ"
terms.EXX = {{positions = [0, 400], values = [0, {}]}}
terms.EYZ = {{positions = [0, 200], values = [0, {}]}}
terms.EBY = {{positions = [0], values = [{}]}}
terms.EC0Y.value = {}
terms.drift_z.value = {}
terms.expansion_z.value = {}
)",
                     0.04 * scale, 0.01 * scale, 5e-5 * scale, 8e-5 * scale, 0.02 * scale, -6e-5 * scale);
}

Vec3 known_error(const Vec3& slides, double tool_length, double scale) {
  const auto [x, y, z] = slides;
  return Vec3{1e-4 * std::clamp(x, 0.0, 400.0) + 5e-5 * (z - tool_length) - 8e-5 * y,
              5e-5 * std::clamp(z, 0.0, 200.0), 0.02 - 6e-5 * z} *
         scale;
}

}  // namespace trammel::test
