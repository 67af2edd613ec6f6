#include <gtest/gtest.h>

#include "gcode/program.h"
#include "io/file.h"
#include "io/text.h"
#include "quick_cycles.h"
#include "support/files.h"
#include "thermal/history.h"

namespace trammel::test {
namespace {

// The program itself changes the machine, through M68, so a step that ran ahead of it would be seen.
class MillRemaps : public testing::Test {
 protected:
  static machine::SimulationOptions options() {
    machine::SimulationOptions options = mill_for_quick_cycles();
    options.hal.insert(options.hal.end(),
                       {"net drift motion.analog-out-01 => simplant.0.drift-y",
                        "net spring motion.analog-out-02 => simplant.0.probe-spring-force"});
    return options;
  }

  MillRemaps() {
    EXPECT_EQ(io::run_process({"halcmd", "-f", "table.hal"}, {.folder = folder_}).status, 0);
    rig_.controller.mdi("M68 E2 Q5");
  }

  std::vector<std::string> run(const std::string& lines) {
    rig_.controller.take_messages();
    io::write_atomic(folder_ / "part.ngc", lines + "\nM2\n");
    rig_.controller.run(folder_ / "part.ngc");
    return message_texts(rig_.controller);
  }

  std::string refusal(const std::string& lines) {
    std::string error = error_from([&] { run(lines + "\nM68 E0 Q1"); });
    EXPECT_EQ(rig_.hal.get("motion.analog-out-00"), 0) << "the program went on after " << lines;
    return error;
  }

  std::string typed(const std::string& line) {
    rig_.controller.take_messages();
    rig_.controller.mdi(line);
    return io::join(message_texts(rig_.controller), "\n");
  }

  // LinuxCNC's own preview, as AXIS runs it, and then Trammel's reader.
  void expect_previews_to_do_nothing() {
    const std::string program = "M520 P0\nM521\nM522\nM521\nG0 X1\nM2\n";
    io::write_atomic(folder_ / "preview.ngc", program);
    const io::ProcessResult preview = io::run_process(
        {"/usr/bin/python3", source_path("tests/system/remaps/preview.py"), "preview.ngc"},
        {.folder = folder_, .environment = {"INI_FILE_NAME=" + rig_.simulation.ini().string()}});
    EXPECT_EQ(preview.status, 0) << preview.err;
    EXPECT_TRUE(contains(preview.out, "1 moves, 0 user M-codes"));
    EXPECT_EQ(gcode::parse_program(program, "preview.ngc", {gcode::read_machine(rig_.simulation.ini())})
                  .moves.size(),
              1U);
    EXPECT_TRUE(rig_.hal.get_bit("volcomp.0.enable"));
    EXPECT_FALSE(std::filesystem::exists(folder_ / "trammel_thermal.ngc"));
    EXPECT_FALSE(std::filesystem::exists(folder_ / "trammel_probe_check.ngc"));
  }

  // None is the cycles' own.
  static constexpr const char* odd_modes =
      "G10 L2 P3 X20 Y-10 Z-30 R35\nG56 G20 G91 G18 G61\nG1 F1\nG95 F0.00234 S500.5 M8\n#5399 = 7\n#1 = 11\n";
  static constexpr const char* print_modes =
      "(DEBUG,#<_imperial> #<_incremental> #<_plane> #<_units_per_rev> #<_feed> #<_rpm> #<_flood> "
      "#<_motion_mode> "
      "#<_coord_system> #5261 #5262 #5263 #5399 #1)\n";

  Rig rig_{options()};
  std::filesystem::path folder_ = rig_.simulation.folder();
};

TEST_F(MillRemaps, M521PutsNewTermsInForceTwiceInOneProgram) {
  expect_previews_to_do_nothing();
  EXPECT_TRUE(contains(refusal("T1 M6\nM521"), "M521: tool 1 is in the spindle, and the probe is tool 99"));
  EXPECT_EQ(rig_.hal.get("simplant.0.touches"), 0);
  rig_.controller.mdi("T99 M6");
  rig_.controller.mdi("G10 L2 P3 X20 Y-10 Z-30 R35");
  EXPECT_TRUE(contains(typed("M521"), "M521: event: baseline"));

  const std::string print_error = "(DEBUG,#<_hal[simplant.0.error-y]>)\n";
  const std::string drift_and_print = "G4 P0.05\nM66 E0 L0\n#5399 = 7\n" + print_error;
  const std::vector<std::string> said = run(std::string(odd_modes) + print_modes +                         //
                                            "M68 E1 Q0.03\n" + drift_and_print + "M521\n" + print_error +  //
                                            "M68 E1 Q-0.01\nM521\n" + print_error + print_modes);
  ASSERT_EQ(said.size(), 5U) << io::join(said, "\n");
  EXPECT_EQ(said[0], said[4]);
  EXPECT_NEAR(std::stod(said[1]), 0.03, 0.002);
  EXPECT_NEAR(std::stod(said[2]), 0, 0.003);
  EXPECT_NEAR(std::stod(said[3]), 0, 0.003);
  EXPECT_EQ(thermal::read_history(folder_ / "thermal-history.csv").size(), 3U);

  const double table = rig_.hal.get("volcomp.0.table-id");
  EXPECT_TRUE(contains(refusal("M68 E1 Q0.2\nM521"), "M521: the Y face"));
  EXPECT_TRUE(contains(refusal("M3 S100\nM521"), "the spindle is turning"));
  machine::plant::place({});
  EXPECT_TRUE(contains(refusal("M5\nM521"), "the probe found nothing"));
  EXPECT_EQ(rig_.hal.get("volcomp.0.table-id"), table);
  EXPECT_FALSE(machine::plant::crashed());
}

TEST_F(MillRemaps, M522JudgesEachCheckAfreshAndM520SwitchesItsMap) {
  machine::plant::set("kinematic-probe", 1);
  rig_.controller.mdi("T99 M6");
  EXPECT_TRUE(contains(refusal("M522"), "M522: the probe has no map yet"));
  trammel_output(quick_probe_calibration(), {.folder = folder_});

  // The first check passes. Then the probe's spring stiffens, and the second must not.
  const std::string print_switches = "(DEBUG,#<_hal[volcomp.0.active]> #<_hal[lobecomp.0.active]>)\n";
  const std::string error =
      refusal(std::string(odd_modes) + print_modes + "M520 P0\n" + print_switches + "M520 P1 Q2\n" +
              print_switches + "M522\nM520 P1 Q1\n" + print_switches + print_modes + "M68 E2 Q12\nM522");
  EXPECT_TRUE(contains(error, "M522: the probe's form error is"));
  const std::vector<std::string> said = message_texts(rig_.controller);
  ASSERT_EQ(said.size(), 6U) << io::join(said, "\n");
  EXPECT_EQ(said[0], said[4]);
  EXPECT_EQ(io::replaced(said[1] + ", " + said[2] + ", " + said[3], ".000000", ""), "0 0, 0 1, 1 1");

  EXPECT_TRUE(contains(refusal("T1 M6\nM522"), "M522: tool 1 is in the spindle"));
  EXPECT_FALSE(machine::plant::crashed());
}

}  // namespace
}  // namespace trammel::test
