#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/file.h"
#include "io/text.h"
#include "support/files.h"
#include "support/run.h"
#include "system/rig.h"

namespace trammel {
namespace {

// HAL counts servo periods in which the machine moves, and keeps its top speed inside a band of X. Both are
// kept in the servo thread, so a busy computer changes neither.
machine::SimulationOptions metered_mill(double band_from, double band_to) {
  machine::SimulationOptions options = test::mill();
  for (const char* section : {"AXIS_X", "AXIS_Y", "AXIS_Z"}) {
    options.ini.push_back({section, "MAX_ACCELERATION", "400"});
  }
  options.hal = {"loadrt integ names=clock",
                 "loadrt comp names=moving",
                 "loadrt conv_bit_float names=ticking",
                 "loadrt wcomp names=band",
                 "loadrt mux2 names=gate",
                 "loadrt minmax names=fastest",
                 "net path-speed motion.current-vel moving.in1 gate.in1",
                 "setp moving.in0 1e-6",
                 "net is-moving moving.out ticking.in",
                 "net tick ticking.out clock.in",
                 "net place axis.x.pos-cmd band.in",
                 fmt::format("setp band.min {}", band_from),
                 fmt::format("setp band.max {}", band_to),
                 "net in-band band.out gate.sel",
                 "net gated gate.out fastest.in"};
  for (const char* function : {"moving", "ticking", "clock", "band", "gate", "fastest"}) {
    options.hal.push_back(fmt::format("addf {} servo-thread", function));
  }
  return options;
}

// A slot, then corners, arcs and a ripple of short moves at its side.
std::string timed_program() {
  std::string text = "G21 G90 G64 P0.02 S8000 M3\nG0 X60 Y100 Z-103\nG1 X140 F1500\nY108\nG0 X150\nG1 X136\n";
  for (int n = 1; n <= 60; ++n) {
    text += fmt::format("X{} Y{}\n", 136 - 0.4 * n, 108 + 0.15 * (n % 4));
  }
  return text + "G2 X112 Y118 R5\nG1 X125\nY125\nG3 X135 R5\nG1 Z-95\nG0 X150 Y100\nM2\n";
}

TEST(Feed, LinuxCncRunsItInThePredictedTimeAndIsSlowWhereTheHeavyCutStarts) {
  // The 6 mm cutter is in a full slot from where its axis reaches the block, at X100.
  test::Rig rig(metered_mill(100, 105));
  const io::TempDir folder;
  const std::string summary =
      test::trammel_output({"feed", folder.write("in.ngc", timed_program()), "-o", folder / "out.ngc",
                            "--ini", rig.simulation.ini(), "--stock", "100,80,-120,130,140,-100", "--tool",
                            "1:flat:6", "--max-mrr", "14400", "--max-feed", "6000", "--json"});

  const auto run = [&](const char* name) {
    rig.move_to({60, 100, -103});
    rig.hal.set("fastest.reset", 1);
    rig.controller.wait_until([&](const machine::Status&) { return rig.hal.get("fastest.max") == 0; },
                              "the reset");
    rig.hal.set("fastest.reset", 0);
    const double start = rig.hal.get("clock.out");
    rig.controller.run(folder / name);
    return rig.hal.get("clock.out") - start;
  };
  const double after = run("out.ngc");
  EXPECT_LE(60 * rig.hal.get("fastest.max"), 14400.0 / (6 * 3) * 1.01);
  EXPECT_GT(60 * rig.hal.get("fastest.max"), 700);
  const double before = run("in.ngc");
  EXPECT_NEAR(60 * rig.hal.get("fastest.max"), 1500, 1);

  const double predicted_before = test::json_number(summary, "before/time");
  const double predicted_after = test::json_number(summary, "after/time");
  fmt::print("before: {:.2f} s, predicted {:.2f} s\nafter: {:.2f} s, predicted {:.2f} s\n", before,
             predicted_before, after, predicted_after);
  EXPECT_NEAR(predicted_before, before, 0.1 * before);
  EXPECT_NEAR(predicted_after, after, 0.1 * after);
}

// Reschedules at the default grid, and asks the independent judge.
void expect_judge_passes(const std::filesystem::path& judge, const std::filesystem::path& program,
                         const std::vector<std::string>& job, const std::vector<std::string>& slack) {
  const io::TempDir folder;
  std::vector<std::string> command{"feed", program, "-o", folder / "out.ngc", "--json"};
  command.insert(command.end(), job.begin(), job.end());
  const std::string summary = test::trammel_output(command);
  EXPECT_LE(test::json_number(summary, "after/moves"), 1.25 * test::json_number(summary, "before/moves"));

  command = {"/usr/bin/python3", "-B", judge, program, folder / "out.ngc", "--time-slack=1.15"};
  command.insert(command.end(), job.begin(), job.end());
  command.insert(command.end(), slack.begin(), slack.end());
  const io::ProcessResult verdict = io::run_process(command);
  fmt::print("{}", verdict.out);
  EXPECT_EQ(verdict.status, 0) << verdict.err;
}

TEST(Feed, TheJudgePassesChipsAndCameo) {
  const auto judge = test::shared_path("judges/judge-feed");
  const auto cameo = test::shared_path("programs/cameo.nc");
  if (!judge || !cameo) {
    GTEST_SKIP() << "../shared is not there";
  }
  const io::TempDir folder;
  const std::string chips = test::contents("/usr/share/linuxcnc/ncfiles/3D_Chips.ngc");
  expect_judge_passes(*judge, folder.write("chips.ngc", io::replaced(chips, "10000.0", "1.0")),
                      {"--stock=-50,-50,-50,50,50,0", "--tool=1:ball:10", "--max-mrr=20000", "--min-feed=50",
                       "--max-feed=3000"},
                      {});
  expect_judge_passes(*judge, *cameo,
                      {"--stock=-83.6,-104.153,-7,83.6,103.747,0", "--tool=1:ball:2", "--max-mrr=2000",
                       "--min-feed=50", "--max-feed=3000"},
                      {"--grid=0.07", "--load-slack=1.15"});
}

}  // namespace
}  // namespace trammel
