#pragma once

#include <optional>

#include "cli/command.h"
#include "cli/options.h"
#include "cycles/plan.h"

namespace trammel::machine {
class Controller;
struct Status;
}  // namespace trammel::machine

namespace trammel::cli {

// The feeds and repeats that every probing command takes.
class ProbingOptions {
 public:
  explicit ProbingOptions(const cycles::Settings& defaults = {}) : settings_(defaults) {}

  void declare(Options& options);

  // Unless given, the traverse feed is that from which the running machine stops within 2 mm; with no machine
  // to ask, a cautious one.
  [[nodiscard]] cycles::Settings settings(const machine::Status* status = nullptr) const;

 private:
  cycles::Settings settings_;
  std::optional<double> traverse_feed_;
};

// For the commands that probe a part in work coordinates.
void declare_stylus(Options& options, double& ball, bool& zero_at_tip);

// A command takes LinuxCNC's messages while its cycle runs, so the operator has not seen lobecomp's.
void warn_of_partial_corrections(machine::Controller& controller, const Context& context);

}  // namespace trammel::cli
