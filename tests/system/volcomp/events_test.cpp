#include <gtest/gtest.h>

#include <cmath>

#include "support/run.h"
#include "testbed.h"

namespace trammel::test {
namespace {

using machine::Power;

// One boot serves every step, and the record of all of them is judged at the end.
class Events : public ::testing::Test {
 public:
  void expect_on_target(double tool_length = 0) {
    bed.settle();
    EXPECT_LT(norm(bed.slides() + known_error(bed.slides(), tool_length) - bed.commanded()), 1e-8);
  }

  void set(const std::string& pin, double value) {
    bed.hal().set("volcomp.0." + pin, value);
    bed.settle();
  }

  static std::string status(const std::string& key) {
    return json_text(trammel_output({"status", "--json"}), "volcomp.0/" + key);
  }

  void switch_off_and_on() {
    set("enable", 0);
    EXPECT_LT(norm(bed.offset()), 1e-9);
    EXPECT_EQ(status("state"), "disabled");
    set("enable", 1);
    expect_on_target();
    EXPECT_EQ(status("state"), "active");
  }

  void change_tool() {
    bed.controller().mdi("T1 M6 G43");
    expect_on_target(150);
    bed.controller().mdi("G49");
    expect_on_target();
  }

  void leave_the_measured_range() {
    bed.go({520, 20, 260});
    expect_on_target();
    EXPECT_NEAR(bed.offset().y, -0.01, 1e-9);
  }

  void stop_in_mid_move(Power stop) {
    bed.controller().start_mdi(bed.commanded().x > 200 ? "G53 G1 X0 F9000" : "G53 G1 X400 F9000");
    bed.controller().wait_until([](const machine::Status& now) { return now.velocity > 100; }, "the move");
    bed.controller().set_power(stop);
    bed.settle();
    const Vec3 held = bed.offset();
    const Vec3 slides = bed.slides();
    bed.hal().set("hand.0.in1", -0.05);
    bed.wait_cycles(100);
    bed.hal().set("hand.0.in1", 0);
    bed.settle();
    EXPECT_LT(bed.slides().x, slides.x - 4);
    EXPECT_LT(norm(bed.offset() - held), 1e-9);
    EXPECT_EQ(status("state"), "machine off");

    const Vec3 pushed = bed.slides();
    bed.controller().make_ready();
    expect_on_target();
    EXPECT_LT(norm(bed.slides() - pushed), 0.01);
  }

  void put_nan_on_pins() {
    for (const char* pin : {"drift-x", "scale-z", "squareness-xy", "tool-offset-x"}) {
      const Vec3 held = bed.offset();
      set(pin, NAN);
      bed.go(bed.commanded() + Vec3{-5, 5, -5});
      EXPECT_LT(norm(bed.offset() - held), 1e-9) << pin;
      EXPECT_EQ(bed.hal().get("volcomp.0.fault-code"), 1) << pin;
      set(pin, 0);
      EXPECT_FALSE(bed.hal().get_bit("volcomp.0.fault")) << pin;
      expect_on_target();
    }
  }

  void reverse_with_backlash() {
    bed.load("format = 1\nterms.EXX = {positions = [0], values = [-0.01], reverse = [0.03]}");
    bed.go({20, 0, 0});
    EXPECT_NEAR(bed.offset().x, -0.03, 1e-9);
    bed.go({21, 0, 0});
    EXPECT_NEAR(bed.offset().x, 0.01, 1e-9);
    trammel_output({"rollback"});
    expect_on_target();
  }

  // The switch is found within one cycle's travel, 5 µm, of where it was found with no table.
  void home_again() {
    const double origin = bed.hal().get("joint.0.motor-offset");
    set("drift-x", 0.1);
    bed.go({0, 0, 0});
    bed.controller().home();
    EXPECT_NEAR(bed.hal().get("joint.0.motor-offset"), origin, 0.0051);
    EXPECT_FALSE(bed.hal().get_bit("volcomp.0.fault"));
    set("drift-x", 0);
    expect_on_target();
  }

  void home_before_the_offset_has_gone() {
    set("drift-x", 0.3);
    set("max-velocity", 0.01);
    bed.controller().home();
    bed.wait_for("volcomp.0.fault-code", 16);
    EXPECT_TRUE(contains(trammel_output({"status"}), "home again"));
    set("max-velocity", 2);
    set("drift-x", 0);
    EXPECT_LT(norm(bed.offset()), 1e-9);
    bed.controller().home();
    expect_on_target();
  }

  Testbed bed{{.home_switches = true}};
};

TEST_F(Events, NeverStepTheOffsetAndLeaveTheToolOnTarget) {
  bed.go({300, 200, 100});
  EXPECT_EQ(bed.offset(), Vec3{});
  bed.load(known_table());
  expect_on_target();
  EXPECT_LT(norm(bed.controller().status().actual_position - Vec3{300, 200, 100}), 1e-8);

  switch_off_and_on();
  change_tool();
  leave_the_measured_range();
  stop_in_mid_move(Power::estop);
  stop_in_mid_move(Power::off);
  put_nan_on_pins();
  reverse_with_backlash();
  home_again();
  home_before_the_offset_has_gone();
  EXPECT_TRUE(bed.ran_smoothly());
}

}  // namespace
}  // namespace trammel::test
