#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include "io/paths.h"
#include "machine/simulation.h"
#include "machines.h"
#include "support/run.h"

namespace trammel::test {
namespace {

// With a terminal on which the answer has been typed.
int set_up_answering(const Config& config, const std::string& answer) {
  const io::Descriptor terminal(posix_openpt(O_RDWR | O_NOCTTY));
  if (grantpt(terminal.get()) != 0 || unlockpt(terminal.get()) != 0 ||
      write(terminal.get(), answer.data(), answer.size()) < 0) {
    return -1;
  }
  return io::run_process({"sh", "-c", R"(exec "$0" setup "$1" <"$2")", io::program_path(), config.ini(),
                          ptsname(terminal.get())})
      .status;
}

TEST(SetupCommand, ShowsTheChangesAndMakesThemOnlyWhenTold) {
  const Config config;
  const Tree before = config.tree();
  const std::string shown = trammel_output({"setup", config.ini(), "--dry-run"});
  EXPECT_TRUE(contains(shown, "  + net xpos-cmd <= volcomp.0.joint.0.motor-pos-cmd-out\n"));
  EXPECT_TRUE(contains(
      shown, "  at line 21\n  + # Added by trammel setup:\n  + HALFILE = machine.trammel/wiring.hal\n"));
  const io::ProcessResult unasked = run_trammel({"setup", config.ini()});
  EXPECT_EQ(unasked.status, 1);
  EXPECT_TRUE(contains(unasked.err, "Pass --yes"));
  EXPECT_EQ(set_up_answering(config, "\n"), 1);
  EXPECT_EQ(config.tree(), before);

  EXPECT_EQ(set_up_answering(config, "Y\n"), 0);
  const Tree after = config.tree();
  EXPECT_NE(after, before);
  EXPECT_TRUE(
      trammel_output({"setup", "./machine.ini"}, {config.path("")}).ends_with("Nothing to change.\n"));
  EXPECT_TRUE(contains(trammel_output({"setup", config.ini(), "--remove", "--dry-run"}), "  - HALFILE = "));
  EXPECT_EQ(config.tree(), after);

  const std::string json =
      trammel_output({"setup", "machine.ini", "--remove", "--yes", "--json"}, {config.path("")});
  EXPECT_EQ(json_number(json, "applied"), 1);
  EXPECT_EQ(json_text(json, "changes/0/file"), "machine.ini");
  EXPECT_EQ(config.tree(), before);
  EXPECT_EQ(trammel_output({"setup", config.ini(), "--remove"}), "Nothing to change.\n");
}

TEST(SetupCommand, PassesOnWhatTheDoctorFinds) {
  const Config config;
  config.edit("machine.ini", "MIN_FERROR = .25", "MIN_FERROR = .001");
  const io::ProcessResult result = run_trammel({"setup", config.ini(), "--yes"});
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(contains(result.err, "fault (ferror)"));
}

TEST(SetupCommand, FindsNothingToAddToMachinesWiredByHand) {
  for (const char* name : {"mill", "lathe", "xyzac"}) {
    const std::string shown = trammel_output({"setup", machine::sim_config(name), "--dry-run"});
    EXPECT_TRUE(contains(shown, "volcomp is wired by hand"));
    EXPECT_TRUE(contains(shown, "Nothing to change."));
  }
}

}  // namespace
}  // namespace trammel::test
