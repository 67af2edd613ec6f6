// A configuration that has changed since `trammel setup` is wired right, or does not start.

#include <gtest/gtest.h>

#include "sample_machine.h"
#include "support/run.h"
#include "system/rig.h"

namespace trammel::test {
namespace {

std::string start_up_error(const SampleMachine& sample) {
  return error_from([&] { const machine::Simulation simulation(sample.options()); });
}

TEST(StartUp, StopsIfAFunctionHasShiftedThePlacesInTheThread) {
  const SampleMachine sample("sim/axis/gantry/gantry_mm.ini");
  sample.set_up();
  sample.write("more.hal", "loadrt not count=2\naddf not.0 servo-thread 1\naddf not.1 servo-thread 1\n");
  sample.edit_ini("HALFILE = gantry_mm.hal", "HALFILE = gantry_mm.hal\nHALFILE = more.hal");
  EXPECT_TRUE(contains(start_up_error(sample), "motion-controller runs after volcomp.0.command"));
  sample.set_up();
  EXPECT_EQ(start_up_error(sample), "");
}

TEST(StartUp, StopsRatherThanCutOffAProbeThatWasWiredSince) {
  const SampleMachine sample("sim/axis/gantry/gantry_mm.ini");
  sample.set_up();
  sample.write("probe.hal", "net touch => motion.probe-input\n");
  sample.edit_ini("HALFILE = gantry_mm.hal", "HALFILE = gantry_mm.hal\nHALFILE = probe.hal");
  EXPECT_TRUE(contains(start_up_error(sample), "already linked to signal 'touch'"));

  sample.set_up();
  Rig rig(sample.options());
  halcmd("sets touch 1");
  rig.controller.wait_until([](const machine::Status& status) { return status.probe_input; }, "the probe");
}

TEST(StartUp, WiresWhatHalcmdLinesMakeAndLeavesRoomForThePostguiFile) {
  const SampleMachine sample("sim/axis/gantry/gantry_mm.ini");
  const std::string postgui = "net Xpos joint.0.motor-pos-cmd\nnet x-is-homed joint.0.homed\n";
  sample.write("post.hal", postgui);
  sample.write("M178", "#!/bin/sh\nexit 1\n");
  std::filesystem::permissions(sample.ini().parent_path() / "M178", std::filesystem::perms::owner_all);
  sample.write("mine.ngc", "o<mine> sub\nG0 X7\no<mine> endsub\nM2\n");
  sample.edit_ini("[RS274NGC]", "[RS274NGC]\nUSER_M_PATH = .\nREMAP = M520 modalgroup=10 ngc=mine");
  sample.edit_ini("HALUI = halui",
                  "HALUI = halui\nPOSTGUI_HALFILE = post.hal\nHALCMD = loadrt scale names=drive\n"
                  "HALCMD = addf drive servo-thread\nHALCMD = setp drive.gain 1\nHALCMD = net Xpos drive.in\n"
                  "HALCMD = unlinkp joint.0.motor-pos-fb\nHALCMD = net x-fb drive.out joint.0.motor-pos-fb");
  sample.set_up();
  Rig rig(sample.options());
  halcmd(postgui + "setp volcomp.0.drift-x 0.25");
  rig.controller.mdi("M520");
  rig.controller.wait_until(
      [&](const machine::Status&) { return std::abs(rig.hal.get("drive.out") - 6.75) < 1e-9; }, "the offset");
  rig.controller.mdi("M524 P0");
  EXPECT_FALSE(rig.hal.get_bit("volcomp.0.enable"));
  EXPECT_EQ(run_trammel({"doctor"}).status, 0);
}

}  // namespace
}  // namespace trammel::test
