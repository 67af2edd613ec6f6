#include <gtest/gtest.h>

#include "interruptions.h"
#include "io/csv.h"
#include "io/file.h"
#include "system/remaps/quick_cycles.h"
#include "thermal/virtual_fixture.h"

namespace trammel::test {
namespace {

namespace plant = machine::plant;
using Words = std::vector<std::string>;

class InterruptedMill : public testing::Test {
 protected:
  InterruptedMill() {
    for (const char* line : {"T99 M6", "G10 L2 P2 X20 Y-10 Z-30", "G55", "G52 X1 Y2 Z3", "G43.1 Z5"}) {
      mill_.rig.controller.mdi(line);
    }
    bodies_ = thermal::bodies_of(thermal::read_fixture(folder_ / "thermal.toml"), 3);
    for (const Vec3& centre : {Vec3{350, 200, -300}, {420, 200, -290}, {350, 260, -305}}) {
      bodies_.push_back(plant::sphere(centre, 25, 8, 50));
    }
    plant::place(bodies_);
    mill_.modes = {"G20 G91 G18 G61", "G95 F0.00234"};
    mill_.get_clear = [this] {
      plant::place({});
      mill_.rig.controller.mdi("G21 G90 G94 G53 G0 Z-1");
      plant::place(bodies_);
    };
  }

  void TearDown() override {
    mill_.expect_smooth_offsets_and_no_following_error();
    EXPECT_FALSE(plant::crashed());
  }

  // At a touch, with the probe often in contact; the first time, on the way to it.
  [[nodiscard]] decltype(Cycle::watch) after_touches(int touches) {
    return [this, touches](int n) -> std::function<bool()> {
      const double goal = mill_.rig.hal.get("simplant.0.touches") + touches + n;
      if (n == 1) {
        return [this] { return mill_.rig.hal.get("joint.2.pos-cmd") < -20; };
      }
      return [this, goal] { return mill_.rig.hal.get("simplant.0.touches") >= goal; };
    };
  }

  // A hundred repeats of each touch make the cycle outlast any delay of the test's.
  void interrupt_then_finish(Words command, const Words& results) {
    command.insert(command.end(), {"--traverse-feed=100000", "--fast-feed=1800", "--back-off=" + back_off_});
    Words endless = command;
    endless.emplace_back("--repeats=100");
    mill_.interrupt_in_every_way(
        {command[0] + " " + command[1], [&] { return mill_.trammel(endless); }, after_touches(1), results});
    command.emplace_back("--repeats=1");
    EXPECT_EQ(mill_.trammel(command), "");
  }

  // `start` gives the M-code to LinuxCNC.
  void interrupt_code(const std::string& code, const std::function<void(machine::Controller&)>& start,
                      const Words& results) {
    const auto run = [&] {
      return error_from([&] {
        machine::Controller controller;
        start(controller);
      });
    };
    mill_.interrupt_in_every_way({code, run, after_touches(1), results});
    EXPECT_EQ(run(), "");
  }

  InterruptedMachine mill_{mill_for_quick_cycles(), "xyz"};
  std::filesystem::path folder_ = mill_.rig.simulation.folder();
  std::vector<plant::Body> bodies_;
  std::string back_off_ = "0.06";
};

TEST_F(InterruptedMill, MeasuringAndInspecting) {
  io::write_atomic(folder_ / "balls.csv", "feature,x,y,z,diameter\nA,0,0,0,25\nB,70,0,10,25\nC,0,60,-5,25\n");
  interrupt_then_finish({"measure", "balls.csv", "--origin=350,200,-300", "--search=2", "--margin=0.5"},
                        {"readings.csv"});
  const io::Csv readings = io::Csv::read(folder_ / "readings.csv", {"x"});
  EXPECT_NEAR(readings.rows().at(1).length("x"), 420, 0.003);

  // The first ball's top, in work coordinates. The table takes 20 ppm of Z that the machine does not have.
  io::write_atomic(folder_ / "top.csv", "x,y,z,nx,ny,nz\n329,208,-265.5,0,0,1\n");
  interrupt_then_finish({"inspect", "top.csv", "--ball=6", "--tolerance=0.01"}, {"inspection.csv"});
}

TEST_F(InterruptedMill, CalibratingAndCheckingTheProbe) {
  plant::set("kinematic-probe", 1);
  back_off_ = "0.15";
  ASSERT_EQ(mill_.trammel(quick_probe_calibration()), "");
  // By then it has located the sphere, and is in its second program.
  mill_.interrupt_in_every_way({"probe calibrate",
                                [&] { return mill_.trammel(quick_probe_calibration("120")); },
                                after_touches(16),
                                {"probe.toml", "probe-touches.csv"}});
  ASSERT_EQ(mill_.trammel(quick_probe_calibration()), "");
  interrupt_then_finish({"probe", "check", "--slow-feed=60"}, {});
}

TEST_F(InterruptedMill, ThermalCycles) {
  ASSERT_EQ(mill_.trammel(with_quick_feeds({"thermal", "refresh"})), "");
  const Words kept{"thermal-history.csv", "thermal-state.toml"};
  interrupt_then_finish({"thermal", "refresh"}, kept);
  interrupt_then_finish({"thermal", "drift", "-o", "cold.toml"}, {"cold.toml"});
  interrupt_code(
      "M521", [](machine::Controller& controller) { controller.mdi("M521"); }, kept);
}

}  // namespace
}  // namespace trammel::test
