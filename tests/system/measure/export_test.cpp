#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>

#include "io/file.h"
#include "support/run.h"
#include "system/measure/probing_rig.h"

namespace trammel::test {
namespace {

// More targets than a COMP_FILE holds, and 8 µm of reversal.
double screw_error(double position, bool forward) {
  return 0.02 * std::sin(position / 40) + 5e-5 * position + (forward ? -0.004 : 0.004);
}

TEST(ExportCommand, WritesCompFilesOfBothTypesThatLinuxCncApplies) {
  const io::TempDir folder;
  std::string laser = "position,forward,reverse\n";
  for (double position = 0; position <= 400; position += 1) {
    laser += fmt::format("{},{},{}\n", position, screw_error(position, true), screw_error(position, false));
  }
  const std::string runs = folder.write("laser.csv", laser);
  const std::string table = folder / "machine.toml";
  trammel_output({"import", "X=" + runs, "Y=" + runs, "-o", table});
  machine::SimulationOptions options = quick_perfect_mill();
  for (const int joint : {0, 1}) {
    const std::string file = folder / fmt::format("{}.comp", joint);
    trammel_output({"export", table, "--axis", joint == 0 ? "X" : "Y", "--comp-type", std::to_string(joint),
                    "-o", file});
    options.ini.push_back({fmt::format("JOINT_{}", joint), "COMP_FILE", file});
    options.ini.push_back({fmt::format("JOINT_{}", joint), "COMP_FILE_TYPE", std::to_string(joint)});
  }

  Rig rig(options);
  double last = 0;
  for (const double position : {63.5, 399.0, 210.3, 17.0}) {
    rig.move_to({position, position, 0});
    for (const int joint : {0, 1}) {
      EXPECT_NEAR(rig.hal.get(fmt::format("joint.{}.backlash-corr", joint)),
                  -screw_error(position, position > last), 5e-5);
    }
    last = position;
  }
}

}  // namespace
}  // namespace trammel::test
