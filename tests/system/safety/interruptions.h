#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "machine/hal_stream.h"
#include "system/rig.h"

namespace trammel::test {

struct Cycle {
  std::string name;
  // Runs it to its end, on a thread of its own, and returns its error. Left alone it should take many
  // seconds.
  std::function<std::string()> run;
  // Begins to watch for the middle of the cycle; the n-th interruption should come at another place.
  std::function<std::function<bool()>(int n)> watch;
  std::vector<std::string>
      results{};  // files in the configuration's folder that only a whole cycle may change
};

// A machine with a table in force, whose offsets and following errors are recorded in every servo cycle.
class InterruptedMachine {
 public:
  // `axes` are the joints' letters, such as "xz".
  InterruptedMachine(machine::SimulationOptions options, std::string axes);

  // Abort, machine off, e-stop and re-homing, each in the middle of a run of the cycle.
  void interrupt_in_every_way(const Cycle& cycle);
  // Since the boot.
  void expect_smooth_offsets_and_no_following_error();

  // Runs a command in the configuration's folder, and returns its error; empty if it succeeded.
  [[nodiscard]] std::string trammel(const std::vector<std::string>& words) const;

  Rig rig;
  bool has_abort_command = true;    // without it, a command that finds the machine off says what to type
  std::vector<std::string> modes;   // the operator's MDI lines before each run
  std::function<void()> get_clear;  // what the operator does to free the probe, with the machine on

 private:
  enum class Way { abort, machine_off, estop, rehoming };

  void interrupt(const Cycle& cycle, Way way);
  void act(Way way);
  [[nodiscard]] std::string stored(const Cycle& cycle) const;
  void collect();

  std::string axes_;
  machine::HalStream samples_;
  std::vector<std::vector<double>> offsets_;
  double following_error_ = 0;
  bool tripped_ = false;
};

}  // namespace trammel::test
