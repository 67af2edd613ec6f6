#include "machine/sandbox.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>

#include "io/file.h"
#include "io/paths.h"
#include "io/text.h"
#include "support/files.h"
#include "support/run.h"
#include "system/rig.h"

namespace trammel::test {
namespace {

// What a careless user might do in `trammel sim`. It prints one word for each thing that it finds.
constexpr const char* meddling = R"(
halcmd getp simplant.0.noise
halcmd setp simplant.0.drift-x 0.5
halcmd stop
echo > "$1/volcomp.so" 2>/dev/null || echo modules-read-only
chrt -f 1 true 2>/dev/null || echo no-realtime
ls /dev/mem /dev/port /dev/ttyS* /dev/parport* /dev/spidev* 2>/dev/null
pgrep -c -x milltask
echo kept > result
exit 7
)";

// A copy of the build that any user can read, with no module of ours where LinuxCNC looks.
std::filesystem::path public_copy(const io::TempDir& folder) {
  namespace fs = std::filesystem;
  const fs::path build = io::program_path().parent_path().parent_path();
  for (const char* part : {"bin", "lib", "share"}) {
    fs::copy(build / part, folder / part, fs::copy_options::recursive);
  }
  io::run_process({"chmod", "-R", "a+rwX", folder.path().string()});
  return folder / "bin/trammel";
}

TEST(Sandbox, LeavesARunningLinuxCncAloneAsRootAndAsAnOrdinaryUser) {
  ASSERT_TRUE(machine::in_sandbox());
  const bool host_was_locked = std::filesystem::exists("/tmp/linuxcnc.lock");
  Rig live(mill(machine::plant::Preset::perfect, {}, 0.25));
  EXPECT_EQ(std::filesystem::exists("/tmp/linuxcnc.lock"), host_was_locked);
  const std::string module = contents(io::linuxcnc_module_dir() / "volcomp.so");
  const std::string tools = contents(std::filesystem::path(std::getenv("HOME")) / ".tool.mmap");
  live.controller.start_mdi("G53 G1 X700 F6");

  std::vector<std::vector<std::string>> users{{}};
  if (geteuid() == 0) {
    users.push_back({"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"});
  }
  for (std::vector<std::string> command : users) {
    const io::TempDir folder;
    command.insert(command.end(), {public_copy(folder).string(), "sim", "--no-home", "--", "sh", "-c",
                                   meddling, "sh", io::linuxcnc_module_dir().string()});
    const io::ProcessResult result = io::run_process(command, {folder.path()});
    EXPECT_EQ(result.status, 7) << result.err;
    EXPECT_EQ(result.out, "0.0005\nmodules-read-only\nno-realtime\n1\n");
    EXPECT_EQ(contents(folder / "result"), "kept\n");
  }

  const double x = live.controller.status().position.x;
  live.controller.wait_until([x](const machine::Status& now) { return now.position.x > x; },
                             "the move to go on");
  EXPECT_EQ(live.hal.get("simplant.0.drift-x"), 0);
  EXPECT_TRUE(std::filesystem::exists("/dev/linuxcnc.lock"));
  EXPECT_TRUE(contents(io::linuxcnc_module_dir() / "volcomp.so") == module);
  EXPECT_TRUE(contents(std::filesystem::path(std::getenv("HOME")) / ".tool.mmap") == tools);
  live.controller.abort();
}

TEST(Sandbox, TakesLinuxCncWithItWhenItIsKilled) {
  const io::TempDir folder;
  const io::ProcessResult result =
      io::run_process({"sh", "-c", R"(
    trammel sim --no-home -- sh -c 'dirname "$HOME" > scratch; mv scratch up; sleep 600' &
    until [ -e up ]; do kill -0 $! || exit; sleep 0.05; done
    pgrep -c -x rtapi_app
    kill -KILL $!
    while pgrep -x 'rtapi_app|milltask|linuxcncsvr' > /dev/null; do sleep 0.05; done
    xargs rmdir < up)"},
                      {.folder = folder.path(), .timeout = std::chrono::seconds(240)});
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(result.out, "1\n");
}

TEST(Simulation, SaysWhyLinuxCncDidNotStartAndLeavesTheOriginalsAlone) {
  machine::SimulationOptions options = mill();
  options.hal = {"setp no.such.pin 1"};
  EXPECT_TRUE(contains(error_from([&] { const machine::Simulation failing(options); }), "no.such.pin"));
  options = mill();
  options.ini = {{"RS274NGC", "SUBROUTINE_PATH", "."}};
  EXPECT_TRUE(
      contains(error_from([&] { const machine::Simulation failing(options); }), "NGC file not found"));

  const io::TempDir elsewhere;
  const std::string table = "T7 P7 D3\n";
  options = mill();
  options.ini = {{"RS274NGC", "PARAMETER_FILE", "kept.var"}};
  std::filesystem::copy(options.config.parent_path(), elsewhere / "mill",
                        std::filesystem::copy_options::recursive);
  options.config = elsewhere.write(
      "mill/mill.ini",
      io::replaced(contents(options.config), "= mill.tbl", "= " + elsewhere.write("t.tbl", table).string()));
  machine::Simulation simulation(options);
  {
    machine::Controller controller;
    controller.make_ready();
    controller.mdi("G10 L1 P7 Z12");
    controller.mdi("G10 L2 P1 X4");
  }
  simulation.restart();
  EXPECT_DOUBLE_EQ(machine::Controller().status().work_offset.x, 4);
  EXPECT_EQ(contents(elsewhere / "t.tbl"), table);
  EXPECT_FALSE(std::filesystem::exists(elsewhere / "mill/kept.var"));
}

}  // namespace
}  // namespace trammel::test
