#include <fmt/core.h>
#include <gtest/gtest.h>

#include "cycles/run.h"
#include "cycles/write.h"
#include "io/file.h"
#include "support/run.h"
#include "system/measure/probing_rig.h"

namespace trammel::test {
namespace {

constexpr Vec3 ball_centre{60, 50, -70};
constexpr double ball_reach = 13;  // a sphere of 20 mm, and the stylus's of 6
constexpr double latch = 0.0012;   // mm in a servo period at the slow feed, and rounding

// The top of the sphere, then a side that no axis points at.
cycles::Plan two_touches(const Vec3& centre = ball_centre) {
  const Vec3 side{0.6, 0.8, 0};
  cycles::Plan plan{"two touches"};
  plan.clearance = centre.z + 25;
  plan.settings = quick_feeds;
  plan.stations = {{"top", {{centre + Vec3{0, 0, ball_reach}, {0, 0, -1}}}},
                   {"side", {{centre + side * ball_reach, -side}}}};
  return plan;
}

void expect_true_hits(const cycles::Log& log) {
  ASSERT_EQ(log.stations.size(), 2U);
  for (std::size_t i = 0; i < 2; ++i) {
    EXPECT_LT(norm(cycles::mean(log.stations[i][0]).machine - two_touches().stations[i].touches[0].contact),
              latch);
  }
}

void check_under_modes(Rig& rig, const std::vector<std::string>& lines, double tool_length) {
  const io::TempDir folder;
  for (const std::string& line : lines) {
    rig.controller.mdi(line);
  }
  const machine::Status before = rig.controller.status();
  const cycles::Log log = cycles::run(rig.controller, two_touches(), {folder / "cycle.ngc"});
  const machine::Status after = rig.controller.status();
  SCOPED_TRACE(lines.back());
  expect_true_hits(log);
  EXPECT_NEAR(log.tool_length, tool_length, 1e-5);
  EXPECT_EQ(after.modal.g_codes, before.modal.g_codes);
  EXPECT_NEAR(after.modal.feed, before.modal.feed, 1e-9);
  EXPECT_EQ(after.work_system, before.work_system);
  EXPECT_EQ(after.rotation, before.rotation);
  EXPECT_LT(norm(after.work_offset - before.work_offset) + norm(after.g92_offset - before.g92_offset) +
                norm(after.tool_offset - before.tool_offset),
            1e-9);
}

// With no tool length in the virtual spindle, the ball stays at the G53 position whatever G43.1 says.
void check_offsets_and_modes(Rig& rig) {
  check_under_modes(rig, {"G21 G1 F123"}, 0);
  check_under_modes(
      rig, {"G10 L2 P3 X20 Y-10 Z-30 R35", "G56", "G92 X1 Y2 Z3", "G43.1 X0.5 Z12.7", "G20 G91 G0 F7"}, 12.7);
  check_under_modes(rig, {"G7 G18 G90 G80", "G95 F0.01"}, 12.7);
  check_under_modes(rig, {"G21 G8 G17 G93"}, 12.7);

  const machine::Status status = rig.controller.status();
  const auto to_work = [&](const Vec3& point) {
    return rotated(point - status.tool_offset - status.work_offset, {0, 0, 1}, -status.rotation) -
           status.g92_offset;
  };
  cycles::Plan plan = two_touches(to_work(ball_centre));
  plan.frame = cycles::Frame::work;
  const cycles::Hit hit =
      cycles::run(rig.controller, plan, {rig.simulation.folder() / "work.ngc"}).stations[1][0][0];
  EXPECT_LT(norm(hit.work - plan.stations[1].touches[0].contact), latch);
  EXPECT_LT(norm(to_work(hit.machine) - hit.work), 1e-5);
  rig.controller.mdi("G54 G94 G49 G92.1");
}

// The second call comes after the file has changed, and the interpreter remembers places in the first.
void check_subroutine(Rig& rig) {
  const io::TempDir folder;
  const auto call = [&](const cycles::Plan& plan) {
    io::write_atomic(rig.simulation.folder() / "touches.ngc",
                     cycles::write_subroutine(plan, {folder / "sub.log"}, "touches"));
    rig.controller.mdi("o<touches> call");
    return cycles::read_log(folder / "sub.log", plan);
  };
  cycles::Plan first = two_touches();
  first.stations.pop_back();
  first.settings.repeats = 3;
  EXPECT_EQ(call(first).stations.at(0).at(0).size(), 3U);
  expect_true_hits(call(two_touches()));
}

TEST(Cycles, TouchTheSamePlacesUnderAnyOffsetsAndModesAndLeaveThemAlone) {
  for (const char* units : {"mm", "inch"}) {
    SCOPED_TRACE(units);
    machine::SimulationOptions options = quick_perfect_mill({machine::plant::sphere(ball_centre, 20)});
    options.ini.push_back({"TRAJ", "LINEAR_UNITS", units});
    Rig rig(options);
    check_offsets_and_modes(rig);
    check_subroutine(rig);

    rig.hal.set("volcomp.0.drift-z", 0.1 / rig.controller.status().mm_per_unit);
    rig.controller.wait_until(
        [&](const auto&) {
          return rig.hal.get("volcomp.0.offset-z") != 0 && rig.hal.get_bit("volcomp.0.settled");
        },
        "the offset");
    const io::TempDir folder;
    const cycles::Hit top =
        cycles::run(rig.controller, two_touches(), {folder / "cycle.ngc"}).stations[0][0][0];
    EXPECT_NEAR(top.uncompensated.z, ball_centre.z + ball_reach, latch);
    EXPECT_NEAR(top.machine.z, top.uncompensated.z + 0.1, 1e-5);
  }
}

// The probe input gets a pulse of 20 ms when Z comes down through a height, once until Z has risen 5 mm.
machine::SimulationOptions mill_with_glitch() {
  machine::SimulationOptions options = quick_perfect_mill({machine::plant::sphere(ball_centre, 20)});
  options.hal.insert(
      options.hal.end(),
      {"loadrt comp names=passing", "loadrt oneshot names=pulse", "loadrt or2 names=noisy",
       "addf passing servo-thread 2", "addf pulse servo-thread 3", "addf noisy servo-thread 4",
       "setp passing.hyst 5", "setp passing.in1 -1000", "setp pulse.width 0.02",
       "net z-joint-pos passing.in0", "net passed passing.out pulse.in", "net glitch pulse.out noisy.in0",
       "unlinkp simplant.0.probe", "net contact simplant.0.probe noisy.in1", "net probe-input noisy.out"});
  return options;
}

TEST(Cycles, RetryFalseTripsAndStopAtRealTrouble) {
  Rig rig(mill_with_glitch());
  const io::TempDir folder;
  const auto run = [&](const cycles::Plan& plan) {
    return cycles::run(rig.controller, plan, {folder / "cycle.ngc"});
  };
  const auto glitch_at = [&](double height) {
    rig.move_to({60, 50, -20});
    rig.hal.set("passing.in1", height + 2.5);
  };
  const double top = ball_centre.z + ball_reach;
  for (const double height : {top + 20, top + 1}) {  // while positioning, and in the fast touch
    glitch_at(height);
    const cycles::Log log = run(two_touches());
    expect_true_hits(log);
    EXPECT_GE(log.false_trips, 1);
  }
  cycles::Plan strict = two_touches();
  strict.settings.retries = 0;
  glitch_at(top + 1);
  EXPECT_TRUE(contains(error_from([&] { run(strict); }), "do not repeat"));
  glitch_at(-1000);

  rig.controller.mdi("G20 G1 F5");
  EXPECT_TRUE(contains(error_from([&] {
                         run(two_touches(ball_centre + Vec3{0, 0, 5}));
                       }),
                       "\"top\" (1 of 2): the probe found nothing"));
  EXPECT_TRUE(contains(error_from([&] {
                         run(two_touches(ball_centre - Vec3{0, 0, 6}));
                       }),
                       "tripped while positioning"));
  EXPECT_FALSE(rig.controller.status().probe_input) << "it backs off what it ran into";
  EXPECT_TRUE(rig.controller.status().modal.has_g(200));
  EXPECT_FALSE(machine::plant::crashed());

  cycles::Plan optional = two_touches(ball_centre + Vec3{50, 0, 0});
  optional.stations[0].touches[0].may_miss = optional.stations[1].touches[0].may_miss = true;
  EXPECT_TRUE(run(optional).stations.at(1).at(0).empty());

  const Vec3 here = rig.controller.status().position;
  EXPECT_TRUE(contains(error_from([&] { run(two_touches({755, 50, -70})); }), "its travel is from"));
  run(two_touches());
  rig.move_to(here);
  rig.controller.mdi("M3 S100");
  EXPECT_TRUE(contains(error_from([&] { run(two_touches()); }), "spindle"));
  EXPECT_TRUE(contains(error_from([&] { rig.controller.run(folder / "cycle.ngc"); }), "spindle"))
      << "by hand";
  EXPECT_LT(norm(rig.controller.status().position - here), 1e-5);
}

// The race cannot be called up, so its error is raised here, with the machine held in contact.
TEST(Cycles, RepeatAStationThatLinuxCncDropped) {
  machine::SimulationOptions options = quick_perfect_mill({machine::plant::sphere(ball_centre, 20)});
  options.hal.insert(options.hal.end(), {"loadrt and2 names=stall", "addf stall servo-thread 2",
                                         "net probe-input stall.in0", "net held stall.out motion.feed-hold"});
  Rig rig(options);
  rig.controller.mdi("G20 G80");
  rig.controller.mdi("G95 F0.01");
  const machine::ModalState modes = rig.controller.status().modal;
  const io::TempDir folder;
  const auto run_into = [&](const char* error) {
    rig.hal.set("stall.in1", 1);
    const auto drop = [&](std::size_t /*done*/, std::size_t /*total*/) {
      if (rig.hal.get_bit("stall.out")) {
        rig.controller.abort();
        rig.hal.set("stall.in1", 0);
        io::fail("{}", error);
      }
    };
    return cycles::run(rig.controller, two_touches(), {.program = folder / "cycle.ngc", .progress = drop});
  };
  expect_true_hits(run_into("LinuxCNC: Queue is not empty after probing"));
  EXPECT_TRUE(rig.controller.status().modal == modes);
  EXPECT_TRUE(contains(error_from([&] { run_into("something else"); }), "something else"));
  EXPECT_TRUE(rig.controller.status().probe_input) << "after any other error, nothing moves";
}

}  // namespace
}  // namespace trammel::test
