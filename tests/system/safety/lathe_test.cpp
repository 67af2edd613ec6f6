#include <gtest/gtest.h>

#include "interruptions.h"
#include "io/file.h"
#include "io/text.h"
#include "machine/lathe_plant.h"
#include "system/lathe_rig.h"

namespace trammel::test {
namespace {

TEST(InterruptedLathe, ScanningWithAGaugeAndWithAProbe) {
  machine::SimulationOptions options = lathe();
  options.ini = {{"RS274NGC", "ON_ABORT_COMMAND", "#<_someone_elses> ="}};
  InterruptedMachine machine(options, "xz");
  machine.has_abort_command = false;
  machine::Controller& controller = machine.rig.controller;
  io::write_atomic(machine.rig.simulation.folder() / "finish.ngc", turning_pass(54, 45) + "M2\n");
  machine.get_clear = [&] {
    machine::plant::set("lathe.stock-diameter", 0);
    controller.mdi("G21 G90 G94 G53 G0 X-15");
    machine::plant::set("lathe.stock-diameter", 56);
  };
  const auto plan = [&](const std::string& more) {
    const std::string line = "turn plan finish.ngc -o scan.ngc --allowance 1 --z-range 50,62 " + more;
    const std::vector<std::string_view> words = io::split_words(line);
    ASSERT_EQ(machine.trammel({words.begin(), words.end()}), "");
  };
  const auto scan = [&] { return machine.trammel({"turn", "scan", "scan.ngc", "-o", "scan.csv"}); };

  machine.modes = {"T9 M6 G43", "G20 G8 G91 G17", "G64 P0.002", "G95 F0.00234"};
  plan("--tool 9 --dwell 0.05 --feed 30");
  const auto gauge_touches = [&](int) -> std::function<bool()> {
    return [&] { return machine.rig.hal.get("gaugescan.0.reading") > 0.1; };
  };
  machine.interrupt_in_every_way({"gauge", scan, gauge_touches, {"scan.csv"}});
  EXPECT_FALSE(machine.rig.hal.get_bit("gaugescan.0.armed"));
  plan("--tool 9 --dwell 0.05 --feed 3000");
  EXPECT_EQ(scan(), "");

  machine.modes.front() = "T99 M6 G43";
  plan("--tool 99 --ball 6 --mode probe --spacing 0.5 --preload 1 --feed 3000");
  const auto probe_touches = [&](int) -> std::function<bool()> {
    return [&, before = machine.rig.hal.get("simplant.0.touches")] {
      return machine.rig.hal.get("simplant.0.touches") > before;
    };
  };
  machine.interrupt_in_every_way({"probe", scan, probe_touches, {"scan.csv"}});
  plan("--tool 99 --ball 6 --mode probe --spacing 6 --preload 1 --feed 3000");
  EXPECT_EQ(scan(), "");

  machine.expect_smooth_offsets_and_no_following_error();
  EXPECT_FALSE(machine::plant::gauge_crashed() || machine::plant::crashed());
}

}  // namespace
}  // namespace trammel::test
