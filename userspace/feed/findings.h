// What a user should know before running a rescheduled program, with line numbers.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "feed/reschedule.h"

namespace trammel::feed {

class Findings {
 public:
  explicit Findings(const gcode::Program& program) : program_(program) {}

  /// A line was not rescheduled. `reason` completes "because ...".
  void kept(int line, std::string_view reason);
  /// Looks for collisions, overloads, the risk of chipping, and what was not simulated.
  void examine(const Result& result, double chipping);

  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[nodiscard]] std::vector<std::string> notes() const;

 private:
  /// Neighbouring lines with one fault.
  struct Place {
    int first = 0;
    int last = 0;
    double worst = 0;
  };
  static void extend(std::vector<Place>& places, int line, double value);
  /// The worst few, in the order of the program. `message` has one {} for the value.
  void list(std::vector<Place> places, std::string_view message, std::string_view plural);
  void examine_loads(const Result& result, double chipping);
  void examine_setup(const Result& result);

  const gcode::Program& program_;
  std::map<std::string, std::vector<int>, std::less<>> kept_;
  std::vector<std::string> warnings_;
  std::vector<std::string> notes_;
};

}  // namespace trammel::feed
