// Chip-load feed scheduling, after Baek, Ko and Kim: the whole method, from a program to a program.
#pragma once

#include <string>
#include <vector>

#include "feed/schedule.h"
#include "feed/timing.h"

namespace trammel::feed {

struct Options {
  stock::Setup setup{};
  LimitTable limits{};
  ScheduleOptions schedule{};
  double chipping = 3;  // a programmed load of this many times the limit is reported
  Dynamics dynamics = dynamics_of({}, {}, {});
};

/// How a program runs on the stock.
struct Outcome {
  std::vector<float> feeds;  // for each stock::Step
  std::size_t moves = 0;
  double seconds = 0;
  double peak_load = 0;  // 1 is the limit
  double peak_rate = 0;  // mm³/min
};

struct Result {
  std::string text;  // the new program
  stock::Machining machining;
  Loading loading;
  Outcome before;
  Outcome after;
  double volume = 0;  // mm³ removed by feed moves
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// Throws io::Error.
Result reschedule(const gcode::Program& program, const stock::Tools& tools, const Options& options);

}  // namespace trammel::feed
