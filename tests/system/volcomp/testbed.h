#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/file.h"
#include "machine/controller.h"
#include "machine/hal_client.h"
#include "machine/hal_stream.h"
#include "machine/simulation.h"

namespace trammel::test {

struct TestbedOptions {
  std::string coordinates = "XYZ";
  double mm_per_unit = 1;
  std::string kinematics{};     // trivkins if empty
  bool home_switches = false;   // X then homes to a switch, and Y to a switch and an index
  double servo_period = 0.001;  // s
};

// Real LinuxCNC with volcomp between motion and ideal drives. What the drives are sent is recorded
// in every servo cycle. Lengths are mm, whatever the machine's units.
class Testbed {
 public:
  explicit Testbed(TestbedOptions options = {});

  // Boots again on the same files, and homes.
  void restart();
  // Runs `trammel load` on a file with this text.
  void load(const std::string& table) const;
  // Moves in machine coordinates, and waits for the offset to settle.
  void go(const Vec3& to);
  void wait_for(const std::string& pin, double value);
  void wait_cycles(int cycles);
  void settle();

  [[nodiscard]] Vec3 commanded() const { return by_axis("joint.{}.pos-cmd"); }
  // Where the drives have put the slides, in the homed frame.
  [[nodiscard]] Vec3 slides() const { return by_axis("drive-{}") - by_axis("joint.{}.motor-offset"); }
  [[nodiscard]] Vec3 offset() const { return by_axis("command-{}") - by_axis("motion-{}"); }
  [[nodiscard]] std::filesystem::path store() const {
    return simulation_->folder() / "trammel-tables/volcomp.0";
  }

  // Since the boot: no offset stepped or passed its limits, and no joint had a following error.
  ::testing::AssertionResult ran_smoothly();
  // The offsets of the n-th compensated joint in every cycle so far.
  const std::vector<double>& offsets(std::size_t n);

  machine::Controller& controller() { return *controller_; }
  [[nodiscard]] const machine::HalClient& hal() const { return *hal_; }
  machine::Simulation& simulation() { return *simulation_; }
  // Lets go of LinuxCNC, which must happen before it shuts down.
  void detach();

 private:
  void attach();
  void collect();
  [[nodiscard]] Vec3 by_axis(const char* pattern) const;

  TestbedOptions options_;
  io::TempDir files_;
  std::optional<machine::Simulation> simulation_;
  std::unique_ptr<machine::Controller> controller_;
  std::unique_ptr<machine::HalClient> hal_;
  std::unique_ptr<machine::HalStream> samples_;
  std::vector<std::vector<double>> offsets_;
  double following_error_ = 0;
};

// A table with a term of each kind, and the same errors worked out by hand.
std::string known_table(double scale = 1);
Vec3 known_error(const Vec3& slides, double tool_length = 0, double scale = 1);

}  // namespace trammel::test
