// What only the running machine shows.

#include <gtest/gtest.h>

#include "sample_machine.h"
#include "support/run.h"
#include "system/rig.h"

namespace trammel::test {
namespace {

void expect_fault(const std::string& check, const std::string& message) {
  const io::ProcessResult result = run_trammel({"doctor", "--json"});
  EXPECT_EQ(result.status, 1) << message;
  EXPECT_EQ(json_text(result.out, "findings/0/check"), check);
  EXPECT_EQ(json_text(result.out, "findings/0/file"), "the running machine");
  EXPECT_TRUE(contains(json_text(result.out, "findings/0/message"), message));
}

void expect_fault_between(const std::string& harm, const std::string& cure, const std::string& check,
                          const std::string& message) {
  halcmd(harm);
  expect_fault(check, message);
  EXPECT_EQ(run_trammel({"doctor", "--files"}).status, 0);
  halcmd(cure);
  EXPECT_EQ(run_trammel({"doctor"}).status, 0) << cure;
}

TEST(RunningDoctor, FindsTheSimulatedMachinesClean) {
  for (const char* name : {"mill", "lathe", "xyzac"}) {
    const machine::Simulation simulation({.config = machine::sim_config(name)});
    EXPECT_EQ(trammel_output({"doctor"}), "No faults in the files and the running machine.\n") << name;
    EXPECT_EQ(trammel_output({"doctor", machine::sim_config(name)}), "No faults in the files.\n") << name;
  }
}

TEST(RunningDoctor, FindsWhatWasChangedSinceTheStart) {
  const machine::Simulation simulation({.config = machine::sim_config("mill")});
  expect_fault_between("delf volcomp.0.command servo-thread\naddf volcomp.0.command servo-thread 1",
                       "delf volcomp.0.command servo-thread\naddf volcomp.0.command servo-thread", "order",
                       "motion-controller runs after volcomp.0.command");
  expect_fault_between("unlinkp volcomp.0.joint.1.homed", "net y-homed volcomp.0.joint.1.homed", "wiring",
                       "volcomp.0.joint.1.homed is not fed by joint.1.homed");
  expect_fault_between("setp ini.2.min_ferror 0.001", "setp ini.2.min_ferror 0.05", "ferror",
                       "joint 2 is 0.001");
  expect_fault_between(
      "loadrt pid names=loop\nnet x-drive-cmd loop.command\nsetp loop.FF1 1\nsetp loop.maxoutput 251",
      "setp volcomp.0.max-velocity 1", "headroom", "loop.maxoutput allows 251");

  const io::TempDir folder;
  trammel_output(
      {"load", folder.write("machine.toml",
                            "format = 1\n[machine]\nname = \"Trammel mill\"\nhome_x = 0\n[terms.EXX]\n"
                            "positions = [0, 700]\nvalues = [0, 0.01]\nreverse = [0.005, 0.015]\n")});
  expect_fault_between("setp ini.0.backlash 0.005", "setp ini.0.backlash 0", "counted-twice",
                       "BACKLASH of joint 0");
  expect_fault_between("setp ini.0.home_offset 3", "setp ini.0.home_offset 0", "table",
                       "now puts it at 3 mm");

  folder.write("x.csv",
               "target,direction,run,deviation\n0,+,1,0\n0,-,1,0.005\n700,+,1,0.01\n700,-,1,0.015\n");
  trammel_output({"import", "X=x.csv", "-o", "machine.toml"},
                 {folder.path()});  // records the running machine
  trammel_output({"load", folder / "machine.toml"});
  expect_fault_between("setp ini.0.backlash 0.005", "setp ini.0.backlash 0", "counted-twice",
                       "BACKLASH of joint 0");
  expect_fault_between("setp ini.0.home_offset 3", "setp ini.0.home_offset 0", "table",
                       "now puts it at 3 mm");

  trammel_output({"load", folder.write("machine.toml",
                                       "format = 1\n[machine]\nname = \"Router\"\n"
                                       "[terms.drift_x]\nvalue = 0.01\n")});
  for (const auto& arguments :
       {std::vector<std::string>{"doctor"}, {"doctor", "--files", simulation.ini()}}) {
    const io::ProcessResult result = run_trammel(arguments);
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(contains(result.out, "made for another machine, \"Router\""));
  }
}

}  // namespace
}  // namespace trammel::test
