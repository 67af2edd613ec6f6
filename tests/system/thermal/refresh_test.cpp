#include <gtest/gtest.h>

#include <algorithm>
#include <future>

#include "io/file.h"
#include "support/files.h"
#include "thermal/history.h"
#include "thermal/work_offsets.h"
#include "thermal_rig.h"

namespace trammel::test {
namespace {

namespace plant = machine::plant;

class ThermalRefresh : public ::testing::Test {
 public:
  static std::string refresh() { return trammel_output(ThermalRig::command({"refresh"})); }

  // A refusal changes neither the table nor any file.
  void expect_refusal(
      const std::string& cause, const std::function<void()>& meanwhile = [] {}) {
    const auto snapshot = [this] {
      return fmt::format("{} {} {}", rig.hal.get("volcomp.0.table-serial"),
                         contents(rig.file("thermal-history.csv")), contents(rig.file("thermal-state.toml")));
    };
    const std::string before = snapshot();
    auto running =
        std::async(std::launch::async, [] { return run_trammel(ThermalRig::command({"refresh"})); });
    meanwhile();
    const io::ProcessResult result = running.get();
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(contains(result.err, cause));
    EXPECT_EQ(snapshot(), before);
  }

  // Sets G54 so that its origin is where the tool tip truly is, as an edge finder does.
  Vec3 touch_off() {
    rig.miss_at({400, 250, -60});
    rig.controller.mdi("G10 L20 P1 X0 Y0 Z0");
    const std::string record = rig.file("mill.var.touched");
    const double x = rig.controller.status().work_offset.x;
    rig.controller.wait_until(
        [&](const machine::Status&) {
          return std::ranges::any_of(thermal::read_touch_offs(record), [x](const thermal::TouchOff& entry) {
            return std::abs(entry.value - x) < 1e-5;
          });
        },
        "the watcher");
    return plant::true_tip();
  }

  Vec3 tip_at_work_origin() {
    const Vec3 origin = rig.controller.status().work_offset;
    return origin + rig.miss_at(origin);
  }

  void warm_up_and_refresh() {
    plant::set_preset(plant::Preset::paper_hot);
    EXPECT_GT(norm(rig.miss_at(far) - cold_miss), 0.03);
    const Vec3 edge = touch_off();
    const std::string json = refresh();
    EXPECT_LT(norm(rig.miss_at(far) - cold_miss), 0.004);
    EXPECT_NEAR(json_number(json, "terms/expansion/1"), -40,
                4 * json_number(json, "uncertainty/expansion/1"));
    EXPECT_GT(json_number(json, "work_offsets_moved/1/shift"), 0.02);
    EXPECT_LT(norm(tip_at_work_origin() - edge), 0.003);

    // Neither the terms nor the offset's move count twice.
    EXPECT_LT(json_number(refresh(), "jump"), 0.003);
    EXPECT_LT(norm(tip_at_work_origin() - edge), 0.003);
  }

  void refuse_a_chip() {
    thermal::Fixture chipped = thermal::read_fixture(rig.file("thermal.toml"));
    chipped.posts[2].corner.y -= 0.08;
    plant::place(thermal::bodies_of(chipped, 3));
    expect_refusal("the Y face of back left is 0.0");
    trammel_output({"thermal", "place"});
  }

  void stop_in_mid_cycle() {
    const std::vector<std::function<void()>> stops{
        [this] { rig.controller.abort(); }, [this] { rig.controller.set_power(machine::Power::estop); },
        [this] { rig.controller.set_power(machine::Power::off); }};
    for (const auto& stop : stops) {
      rig.move_to({0, 0, 0});
      expect_refusal("the cycle stopped", [&] {
        rig.controller.wait_until([](const machine::Status& now) { return now.position.z < -200; },
                                  "the first descent");
        stop();
      });
      rig.controller.make_ready();
    }
    rig.controller.home();
  }

  // As a remap does it, and in inches.
  void cool_down_and_refresh_from_gcode() {
    plant::set_preset(plant::Preset::paper_cold);
    rig.controller.mdi("G10 L2 P1 X0");
    const Vec3 edge = touch_off();
    rig.controller.mdi("G20");
    trammel_output(ThermalRig::command({"refresh", "--subroutine", rig.file("cycle.ngc")}));
    rig.controller.mdi("o<cycle> call");
    trammel_output(ThermalRig::command({"refresh", "--from-log", rig.file("cycle.log")}));
    rig.controller.mdi("o<cycle_offsets> call");
    EXPECT_LT(norm(rig.miss_at(far) - cold_miss), 0.004);
    EXPECT_LT(norm(tip_at_work_origin() - edge), 0.003);
  }

  ThermalRig rig;
  Vec3 far{740, 425, -10};
  Vec3 cold_miss;
};

TEST_F(ThermalRefresh, TracksTheMachineAndRefusesWhatItCannotBelieve) {
  // The layer lies on top of a geometric table, which must stay.
  io::write_atomic(rig.file("machine.toml"), "format = 1\nterms.drift_z.value = 0.1");
  trammel_output({"load", rig.file("machine.toml")});
  cold_miss = rig.miss_at(far);
  EXPECT_EQ(json_text(refresh(), "event"), "baseline");

  warm_up_and_refresh();
  refuse_a_chip();
  stop_in_mid_cycle();
  cool_down_and_refresh_from_gcode();
  EXPECT_FALSE(plant::crashed());
  EXPECT_EQ(thermal::read_history(rig.file("thermal-history.csv")).size(), 4U);

  rig.controller.mdi("M61 Q1");
  expect_refusal("Load the probe");
}

TEST(ThermalDemo, RemovesMostOfAShiftsThermalError) {
  const io::TempDir folder;
  const std::string json = trammel_output({"demo", "thermal", "--json", "--output", folder.path()});
  EXPECT_GT(json_number(json, "refreshes_and_sensors/worst_error_without_tracking"), 0.04);
  EXPECT_GT(json_number(json, "refreshes_and_sensors/removed"), 85);
  EXPECT_TRUE(contains(contents(folder / "thermal.html"), "Thermal history"));
}

}  // namespace
}  // namespace trammel::test
