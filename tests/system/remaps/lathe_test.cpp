#include <gtest/gtest.h>

#include "gcode/program.h"
#include "io/file.h"
#include "io/text.h"
#include "machine/lathe_plant.h"
#include "quick_cycles.h"
#include "support/files.h"
#include "support/run.h"
#include "system/lathe_rig.h"

namespace trammel {
namespace {

using test::contains;
using test::message_texts;

const std::string gauge_comment = "(turn plan --tool 9 --allowance 1 --zero 20,56 --feed 3000 --dwell 0.1)\n";

// These modes are unlike those of the scan and of the finishing programs.
const std::string odd_modes = "G20 G8 G91 G95 G61 F0.002 G96 D900 S500.5 M4 M8\n";
const std::string print_modes =
    "(DEBUG,#<_imperial> #<_lathe_radius_mode> #<_incremental> #<_units_per_rev> #<_feed> #<_rpm> "
    "#<_spindle_on> "
    "#<_spindle_cw> #<_spindle_css_mode> #<_flood> #<_coord_system> #<_tool_offset> #5400 #5399)\n";

TEST(Remaps, M523ScansAndFinishesTwiceInOneProgramWithTheNewCorrectionEachTime) {
  machine::SimulationOptions options = test::lathe();
  options.hal = {"net heating motion.analog-out-00 => simplant.0.lathe.heating"};
  options.files = {
      {"finish-7.ngc", gauge_comment + test::turning_pass(52, 30) + "M5\nM2\n"},
      {"finish-8.ngc",
       "%\n" + gauge_comment +
           "(turn correct --tolerance 0.0005)\nG21 G18 G7 G90 G94 G64\no100 sub\nG1 X48\nZ45\n"
           "X53\no100 endsub\nS3000 M3 F3000\nG0 X53 Z66\nG61\nG70 Q100 X53 Z66\nG0 X60 Z80\n%\n"}};
  test::Rig rig(options);
  rig.run("M68 E0 Q0.03\n" + test::turning_pass(54, 30) + "#5399 = 7\n" + odd_modes + print_modes +
          "M523 P7\n" + print_modes + "M5\nM68 E0 Q-0.04\nG4 P0.6\n" + test::turning_pass(50, 45) +
          "M523 P8");

  EXPECT_LT(test::worst_form_error(52, 33, 43), 0.0025);
  EXPECT_LT(test::worst_form_error(48, 48, 64), 0.004) << "uncorrected it is near 0.02, and stale it is more";
  EXPECT_FALSE(machine::plant::gauge_crashed());
  std::vector<std::string> modes = message_texts(rig.controller);
  std::erase_if(modes, [](const std::string& text) { return text.starts_with("M523"); });
  ASSERT_EQ(modes.size(), 2U);
  EXPECT_EQ(modes[0], modes[1]);
  EXPECT_TRUE(contains(test::contents(rig.simulation.folder() / "trammel-scans/8-report.html"),
                       "Error before and after"));
}

TEST(Remaps, M520SwitchesAtOnceAFailedStepStopsTheProgramAndAPreviewDoesNothing) {
  machine::SimulationOptions options = test::lathe();
  options.hal = {"setp volcomp.0.drift-x 0.01"};
  options.files = {{"finish-7.ngc", gauge_comment + "(turn correct --max-correction 0.005)\n" +
                                        test::turning_pass(52, 45) + "M2\n"}};
  test::Rig rig(options);

  const gcode::Program preview = gcode::parse_program("M520 P0\nM521\nM522\nM523 P7\nM2\n", "preview.ngc",
                                                      {gcode::read_machine(rig.simulation.ini())});
  EXPECT_TRUE(preview.moves.empty());
  EXPECT_TRUE(rig.hal.get_bit("volcomp.0.enable"));
  EXPECT_FALSE(std::filesystem::exists(rig.simulation.folder() / "trammel-scans"));

  const std::string print_offset = "(DEBUG,#<_hal[volcomp.0.offset-x]>)\n";
  rig.run("M520 P0\n" + print_offset + "M520 P1 Q1\n" + print_offset + "M520 P0\n" + print_offset);
  EXPECT_EQ(io::replaced(io::join(message_texts(rig.controller), " "), "-0.000000", "0.000000"),
            "0.000000 -0.010000 0.000000");

  // LinuxCNC crashes on an abort in MDI if the last program has been deleted.
  const io::TempDir programs;
  const auto refusal = [&](const std::string& lines) {
    std::string error = test::error_from(
        [&] { rig.controller.run(programs.write("refused.ngc", lines + "\nM68 E0 Q1\nM2\n")); });
    EXPECT_EQ(rig.hal.get("motion.analog-out-00"), 0) << "the program went on after " << lines;
    return error;
  };
  EXPECT_TRUE(contains(refusal("M520 P2"), "M520 takes P0"));
  EXPECT_TRUE(contains(refusal("M520 P1 Q2"), "M520: lobecomp is not loaded"));
  EXPECT_TRUE(contains(refusal("M523 P99"), "M523: there is no finish-99.ngc"));
  EXPECT_TRUE(contains(refusal(test::turning_pass(54, 45) + "M523 P7"), "past the limit of 0.0050 mm"));
  EXPECT_GT(machine::plant::diameter_at(55).actual, 53.9) << "nothing was finished";

  // After an abort in mid-scan, the next call starts afresh.
  rig.controller.start_mdi("M523 P7");
  rig.controller.wait_until([&](const machine::Status&) { return rig.hal.get("gaugescan.0.reading") > 0.1; },
                            "a touch");
  rig.controller.abort();
  rig.controller.mdi("G53 G0 X-15");
  EXPECT_TRUE(contains(refusal("M523 P7"), "past the limit of 0.0050 mm"));
  EXPECT_FALSE(machine::plant::gauge_crashed());
}

}  // namespace
}  // namespace trammel
