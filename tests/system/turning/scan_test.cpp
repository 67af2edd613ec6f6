#include <fmt/core.h>
#include <gtest/gtest.h>

#include <future>

#include "io/file.h"
#include "io/text.h"
#include "machine/lathe_plant.h"
#include "support/files.h"
#include "support/run.h"
#include "system/lathe_rig.h"
#include "turning/scan.h"

namespace trammel {
namespace {

using test::contains;

// A user at the simulated lathe, with a folder to work in.
class LatheUser {
 public:
  explicit LatheUser(const machine::SimulationOptions& options = test::lathe()) : rig(options) {}

  [[nodiscard]] io::ProcessResult trammel(std::string_view line) const {
    const std::vector<std::string_view> words = io::split_words(line);
    return test::run_trammel({words.begin(), words.end()}, {.folder = folder.path()});
  }

  void succeed(std::string_view line) const {
    const io::ProcessResult result = trammel(line);
    ASSERT_EQ(result.status, 0) << line << "\n" << result.err;
  }

  // Turns the front of the bar to 54 mm, and writes the program that will finish it to 52.
  void turn_oversize() {
    rig.run(test::turning_pass(54, 45));
    folder.write("finish.ngc", test::turning_pass(52, 45) + "M2\n");
  }

  // The largest difference between a new scan and the true diameter, chatter included.
  [[nodiscard]] double scan_miss(const std::string& options) const {
    succeed("turn plan finish.ngc -o scan.ngc --allowance 1 --zero 30,56 --feed 3000 " + options);
    succeed("turn scan scan.ngc -o scan.csv");
    const turning::Scan scan = turning::read_scan(io::Csv::read(folder / "scan.csv", turning::scan_columns));
    EXPECT_GE(scan.points.size(), 3U);
    double miss = 0;
    for (std::size_t i = 0; i < scan.points.size(); i += 1 + scan.points.size() / 30) {
      const turning::ErrorPoint& point = scan.points[i];
      miss = std::max(miss, std::abs(54 + point.error - machine::plant::diameter_at(point.z).actual));
    }
    return miss;
  }

  test::Rig rig;
  io::TempDir folder;
};

TEST(TurnScan, ALateGaugeASlowOneAndAProbeAllFindTheTrueDiameter) {
  LatheUser user;
  user.turn_oversize();
  machine::plant::set("lathe.gauge-delay", 0.03);
  EXPECT_GT(user.scan_miss("--tool 9 --dwell 0.1"), 0.003);
  user.rig.hal.set("gaugescan.0.delay", 0.03);
  EXPECT_LT(user.scan_miss("--tool 9 --dwell 0.1"), 0.0015);
  user.rig.hal.set("gaugescan.0.delay", 0);
  EXPECT_LT(user.scan_miss("--tool 9 --dwell 0.1 --mode stops --spacing 5 --z-range 48,64"), 0.001);
  // A probe is read once a servo period: 1 µm of radius at its slow feed.
  EXPECT_LT(user.scan_miss("--tool 99 --ball 6 --mode probe --spacing 7 --z-range 49,64 --preload 1"), 0.003);
  EXPECT_FALSE(machine::plant::gauge_crashed() || machine::plant::crashed());
}

TEST(TurnScan, ABoreInAnotherWorkSystemIsFinishedToSizeWithoutSlowing) {
  LatheUser user;
  machine::plant::chuck({.bore = 28});
  const auto boring = [](double diameter) {
    return fmt::format(
        "G20 G18 G8 G55 G64 P0.001\nT2 M6\nG43\nS3000 M3\nG0 Z0.2\nX{:.6f}\nG1 Z-1.6 F100\nG0 X0.5\nZ0.5\n",
        diameter / 2 / 25.4);
  };
  user.rig.controller.mdi("G21 G8 G10 L2 P2 X-60 Z-55");
  user.rig.run(boring(30));
  EXPECT_GT(test::worst_form_error(30, 28, 64, true), 0.02);
  user.folder.write("finish.ngc", boring(32) + "M2\n");
  const double known = machine::plant::diameter_at(55, true).actual;
  user.succeed(fmt::format(
      "turn plan finish.ngc -o scan.ngc --tool 8 --allowance 1 --zero -10,{} --feed 3000 --dwell 0.1",
      known));
  user.succeed("turn scan scan.ngc -o scan.csv");
  user.succeed("turn correct finish.ngc --scan scan.csv -o corrected.ngc");

  double slowest = 1e9;
  user.rig.controller.start(user.folder / "corrected.ngc");
  user.rig.controller.finish(machine::Seconds(120), [&](const machine::Status& status) {
    const bool cutting = status.position.x > -44.1 && status.position.z < -56 && status.position.z > -92;
    slowest = cutting ? std::min(slowest, status.velocity) : slowest;
  });
  EXPECT_GT(slowest, 0.999 * 2540 / 60);
  EXPECT_LT(test::worst_form_error(32, 28, 64, true), 0.0025);
  EXPECT_FALSE(machine::plant::gauge_crashed());
}

TEST(TurnScan, AScanThatIsCutShortWritesNothingAndTheNextOneWorks) {
  LatheUser user;
  machine::Controller& controller = user.rig.controller;
  user.turn_oversize();
  user.folder.write("scan.csv", "an earlier scan");
  const auto interrupted = [&](const std::function<void()>& interrupt) {
    user.succeed(
        "turn plan finish.ngc -o scan.ngc --tool 9 --allowance 1 --dwell 0.05 --z-range 50,62 --feed 100");
    auto scanning = std::async([&] { return user.trammel("turn scan scan.ngc -o scan.csv"); });
    controller.wait_until(
        [&](const machine::Status& status) {
          return status.position.z > -54 && user.rig.hal.get("gaugescan.0.reading") > 0.2;
        },
        "the gauge to touch");
    controller.pause();
    interrupt();
    const io::ProcessResult result = scanning.get();
    EXPECT_EQ(result.status, 1);
    EXPECT_FALSE(user.rig.hal.get_bit("gaugescan.0.armed"));
    EXPECT_EQ(test::contents(user.folder / "scan.csv"), "an earlier scan");
    controller.make_ready();
    controller.mdi("G53 G0 X-15");
    return result.err;
  };
  EXPECT_TRUE(contains(interrupted([&] { controller.abort(); }), "did not finish"));
  EXPECT_TRUE(contains(interrupted([&] { controller.set_power(machine::Power::estop); }), "did not finish"));
  EXPECT_TRUE(contains(interrupted([&] {
                         controller.set_power(machine::Power::off);
                         controller.set_power(machine::Power::on);
                         controller.unhome();
                       }),
                       "did not finish"));

  // With the allowance forgotten, the gauge is driven 1 mm too deep.
  user.succeed("turn plan finish.ngc -o scan.ngc --tool 9 --dwell 0.05");
  EXPECT_TRUE(contains(user.trammel("turn scan scan.ngc -o scan.csv").err, "past its limit"));
  EXPECT_LT(user.rig.hal.get("gaugescan.0.reading"), 1);
  EXPECT_TRUE(contains(user.trammel("turn scan scan.ngc -o scan.csv").err, "Jog it clear"));
  controller.mdi("G53 G0 X-15");

  EXPECT_LT(user.scan_miss("--tool 9 --dwell 0.1"), 0.0015);
  EXPECT_FALSE(machine::plant::gauge_crashed());
  user.rig.hal.set("gaugescan.0.limit", 1e20);
  EXPECT_TRUE(contains(user.trammel("turn scan scan.ngc -o scan.csv").err, "nothing would stop"));
}

}  // namespace
}  // namespace trammel
