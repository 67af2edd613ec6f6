#include <gtest/gtest.h>

#include <chrono>
#include <thread>

#include "io/file.h"
#include "io/number.h"
#include "machine/simulation.h"
#include "support/run.h"
#include "testbed.h"

namespace trammel::test {
namespace {

void setp(const std::string& pin, const std::string& value) {
  const io::ProcessResult result = io::run_process({"halcmd", "setp", pin, value});
  ASSERT_EQ(result.status, 0) << result.err;
}

// halcmd prints seven digits.
::testing::AssertionResult comes_to(const std::string& pin, double expected) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  std::string shown;
  while (std::chrono::steady_clock::now() < deadline) {
    shown = io::run_process({"halcmd", "getp", pin}).out;
    if (std::abs(io::parse_number(shown).value_or(NAN) - expected) <= 1e-6 * std::abs(expected)) {
      return ::testing::AssertionSuccess();
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return ::testing::AssertionFailure() << pin << " is " << shown;
}

machine::SimulationOptions hal_only(std::vector<std::string> commands) {
  machine::SimulationOptions options;
  options.hal = std::move(commands);
  return options;
}

TEST(Halcmd, SquaresARouterWithNoFileAndPassesOnNoNan) {
  const machine::Simulation hal(
      hal_only({"loadrt threads name1=servo period1=1000000", "loadrt volcomp coordinates=XY",
                "addf volcomp.0.feedback servo", "addf volcomp.0.command servo", "start"}));
  for (const char* pin : {"machine-on", "joint.0.homed", "joint.1.homed"}) {
    setp(std::string("volcomp.0.") + pin, "1");
  }
  setp("volcomp.0.joint.0.pos-cmd", "1000");
  setp("volcomp.0.joint.1.motor-pos-cmd-in", "5");
  setp("volcomp.0.joint.1.motor-pos-fb-in", "4.2");
  setp("volcomp.0.squareness-xy", "0.0008");
  EXPECT_TRUE(comes_to("volcomp.0.offset-y", -0.8));
  EXPECT_TRUE(comes_to("volcomp.0.joint.1.motor-pos-cmd-out", 4.2));
  EXPECT_TRUE(comes_to("volcomp.0.joint.1.motor-pos-fb-out", 5));

  setp("volcomp.0.joint.1.motor-pos-cmd-in", "nan");
  setp("volcomp.0.joint.1.motor-pos-fb-in", "inf");
  EXPECT_TRUE(comes_to("volcomp.0.fault-code", 32));
  EXPECT_TRUE(comes_to("volcomp.0.joint.1.motor-pos-cmd-out", 4.2));
  EXPECT_TRUE(comes_to("volcomp.0.joint.1.motor-pos-fb-out", 5));

  setp("volcomp.0.max-velocity", "0.001");
  setp("volcomp.0.joint.1.vel-cmd-in", "7");
  setp("volcomp.0.enable", "0");
  EXPECT_TRUE(comes_to("volcomp.0.joint.1.offset-vel", 0.001));
  EXPECT_TRUE(comes_to("volcomp.0.joint.1.vel-cmd-out", 7.001));
}

TEST(Halcmd, InstancesKeepTheirOwnTables) {
  const machine::Simulation hal(
      hal_only({"loadrt threads name1=servo period1=1000000", "loadrt volcomp names=left,right",
                "addf left.command servo", "addf right.command servo", "start"}));
  const io::TempDir folder;
  const std::string file = folder.write("machine.toml", known_table());
  EXPECT_TRUE(contains(run_trammel({"load", file}).err, "Choose with --instance: left, right"));
  EXPECT_TRUE(contains(run_trammel({"rollback"}).err, "no earlier table"));
  trammel_output({"load", file, "--instance", "right"});
  const std::string loaded = trammel_output({"status", "--json"});
  EXPECT_EQ(json_text(loaded, "left/table/id"), "none");
  EXPECT_EQ(json_text(loaded, "right/table/source"), file);
  EXPECT_EQ(json_text(loaded, "right/state"), "the machine-on pin is not wired");
  EXPECT_EQ(json_text(trammel_output({"rollback", "--json"}), "right/table/id"), "none");

  ASSERT_EQ(io::run_process({"halcmd", "stop"}).status, 0);
  EXPECT_TRUE(contains(run_trammel({"load", file, "--instance", "left"}).err, "servo thread has stopped"));
  ASSERT_EQ(io::run_process({"halcmd", "start"}).status, 0);
  trammel_output({"load", file, "--instance", "right"});
  EXPECT_EQ(json_text(trammel_output({"status", "--json"}), "left/table/id"), "none");
}

TEST(Halcmd, CommandsSayWhenLinuxCncIsNotRunning) {
  const io::TempDir folder;
  const std::string file = folder.write("machine.toml", known_table());
  for (const std::vector<std::string>& command :
       {std::vector<std::string>{"load", file}, {"status"}, {"rollback"}}) {
    const io::ProcessResult result = run_trammel(command);
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(contains(result.err, "LinuxCNC is not running"));
  }
}

}  // namespace
}  // namespace trammel::test
