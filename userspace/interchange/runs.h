#pragma once

// Runs along one axis, as a laser, a step gauge or a glass scale gives them; docs/importing.md describes the
// files. Lengths are mm. The readers throw io::Error.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/units.h"
#include "model/machine_model.h"

namespace trammel::interchange {

// A deviation is the actual position minus the target.
struct Target {
  double position = 0;
  std::vector<double> forward{};  // one deviation a run
  std::vector<double> reverse{};
};

// Ascending. Either all the targets have a direction's deviations, or none has.
using Runs = std::vector<Target>;

struct ReadOptions {
  io::Units units = io::Units::Millimetre;
  std::optional<double> error_unit{};  // mm in a unit of the errors, where a heading names none
  bool alternate = false;              // in an .rtl file, even runs go in reverse however they are listed
};

// Gathers deviations in any order.
class RunsBuilder {
 public:
  void add(double position, bool forward, double deviation);
  // Throws io::Error, naming the file, if there are none or a target lacks a direction.
  [[nodiscard]] Runs finish(const std::string& name);

 private:
  Runs loose_;
};

// In these, `text` is decoded and `name` is for messages.
bool is_rtl(std::string_view text);
Runs parse_rtl(std::string_view text, const std::string& name, const ReadOptions& options = {});
bool is_runs_csv(std::string_view text);
Runs parse_runs_csv(std::string_view text, const std::string& name, const ReadOptions& options = {});
// Either of the two.
Runs parse_runs(std::string_view text, const std::string& name, const ReadOptions& options = {});

// The mean of each direction, and its standard uncertainty where there are repeats.
model::Curve curve_of(const Runs& runs);

}  // namespace trammel::interchange
