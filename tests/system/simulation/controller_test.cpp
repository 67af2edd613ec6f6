#include "machine/controller.h"

#include <gtest/gtest.h>

#include "io/file.h"
#include "support/run.h"
#include "system/rig.h"

namespace trammel::test {
namespace {

using machine::Power;
using machine::Status;

void check_status(Rig& rig) {
  rig.run("G21 G10 L2 P2 X5 Y6 Z-7 R30\nT2 M6 G43\nG53 G0 X10 Y20 Z-30\n(MSG, hello)");
  rig.controller.mdi("G55 G20");
  rig.controller.mdi("F12");
  const Status status = rig.controller.status();
  EXPECT_TRUE(status.homed());
  EXPECT_EQ(status.axes, "XYZ");
  EXPECT_LT(norm(status.position - Vec3{10, 20, -30}), 1e-9);
  EXPECT_LT(norm(status.work_offset - Vec3{5, 6, -7}), 1e-9);
  EXPECT_NEAR(status.rotation, 0.5235988, 1e-6);
  EXPECT_EQ(status.work_system, 2);
  EXPECT_EQ(status.tool, 2);
  EXPECT_DOUBLE_EQ(status.tool_offset.z, 40);
  EXPECT_DOUBLE_EQ(status.tool_diameter, 10);
  EXPECT_TRUE(status.modal.has_g(200));
  EXPECT_DOUBLE_EQ(status.modal.feed, 12);
  EXPECT_EQ(status.ini, rig.simulation.ini());
  const std::vector<machine::Message> messages = rig.controller.take_messages();
  ASSERT_EQ(messages.size(), 1U);
  EXPECT_EQ(messages[0].text, "hello");
  rig.controller.mdi("G54 G21 G49");
}

void check_refusals(Rig& rig) {
  machine::Controller& controller = rig.controller;
  EXPECT_TRUE(contains(error_from([&] { controller.mdi("G1 X1 F0"); }), "zero feed"));
  EXPECT_TRUE(contains(error_from([&] { controller.mdi("G53 G0 X900"); }), "limit"));
  EXPECT_TRUE(contains(error_from([&] { rig.run("G91 G38.2 Z-1 F3000"); }), "without making contact"));
  EXPECT_TRUE(contains(error_from([&] { rig.run("G90 G0 X12\nG77"); }), "nknown g code"));
  EXPECT_TRUE(contains(error_from([&] { controller.run("/no/such.ngc"); }), "such.ngc"));
  EXPECT_EQ(error_from([&] { rig.move_to({5, 5, -5}); }), "");
}

void check_interruptions(Rig& rig) {
  machine::Controller other;
  const io::TempDir folder;
  const auto program = folder.write("slow.ngc", "G21 G91 G1 X100 F10\nM2\n");
  const auto interrupted_by = [&](const std::function<void()>& action) {
    rig.controller.start(program);
    rig.controller.wait_until([](const Status& now) { return now.velocity > 0; }, "motion");
    action();
    return error_from([&] { rig.controller.finish(); });
  };
  EXPECT_TRUE(contains(interrupted_by([&] {
                         EXPECT_TRUE(contains(error_from([&] { other.mdi("G0 X0"); }), "running a program"));
                         other.pause();
                         EXPECT_EQ(other.status().activity, machine::Activity::paused);
                         other.resume();
                         other.abort();
                       }),
                       "aborted"));
  EXPECT_TRUE(contains(interrupted_by([&] { other.set_power(Power::off); }), "machine is off"));
  rig.controller.make_ready();
  EXPECT_TRUE(contains(interrupted_by([&] { other.set_power(Power::estop); }), "e-stop"));
  EXPECT_TRUE(contains(error_from([&] { other.mdi("G0 X0"); }), "e-stop"));
  rig.controller.make_ready();
}

TEST(Controller, DrivesLinuxCncAndReportsEachWayThatACommandEnds) {
  EXPECT_FALSE(machine::Controller::available());
  Rig rig;
  check_status(rig);
  check_refusals(rig);
  check_interruptions(rig);

  rig.controller.take_messages();
  machine::Controller().tell_operator({machine::Message::Kind::error, "100% {sure}"});
  const std::vector<machine::Message> messages = rig.controller.take_messages();
  ASSERT_EQ(messages.size(), 1U);
  EXPECT_EQ(messages[0].text, "100% {sure}");

  rig.move_to({33.3, 17.1, -25.7});
  rig.controller.home();
  EXPECT_LT(norm(machine::plant::true_tip()), 1e-5) << "the index gives the same home from anywhere";
}

// As when the servo thread is preempted between these two functions: motion has taken a move, and still
// reports that it is in position.
TEST(Controller, WaitsForAMoveThatMotionHasTakenButNotYetBegun) {
  Rig rig;
  ASSERT_EQ(io::run_process({"halcmd", "delf", "motion-command-handler", "servo-thread"}).status, 0);
  ASSERT_EQ(io::run_process({"halcmd", "addf", "motion-command-handler", "servo-thread"}).status, 0);
  for (int x = 1; x <= 60; ++x) {
    rig.move_to({1.0 * x, 0, 0});
    ASSERT_NEAR(rig.hal.get("joint.0.pos-cmd"), x, 1e-9);
  }
}

}  // namespace
}  // namespace trammel::test
