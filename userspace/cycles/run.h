#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string_view>

#include "cycles/log.h"
#include "cycles/plan.h"

namespace trammel::machine {
class Controller;
struct Status;
}  // namespace trammel::machine

namespace trammel::cycles {

// Do not remove the program afterwards: LinuxCNC keeps it loaded, and reopens it at the next MDI call.
struct RunOptions {
  std::filesystem::path program;  // the .ngc to write; its log goes beside it, as .log
  bool resume = false;            // keep the stations that this log already holds
  std::function<void(std::size_t done, std::size_t total)> progress{};  // in stations
};

[[nodiscard]] std::filesystem::path log_path(const std::filesystem::path& program);

// Throws io::Error, saying what the operator must do, unless the machine is on, homed and idle, with
// the spindle stopped and the probe clear.
void require_ready(const machine::Status& status);

// Runs a program, calling `watch` about every 10 ms. If that throws io::Error, or on Ctrl-C, the machine is
// stopped. The operator's program and modes are put back. Returns why the program did not reach its end;
// empty if it did.
[[nodiscard]] std::string run_watched(machine::Controller& controller, const std::filesystem::path& program,
                                      const std::function<void()>& watch);

// Once in some thousand G38 moves, LinuxCNC's task reads a stale status and drops the program as the move
// begins. This tells that error from others.
[[nodiscard]] bool is_probing_race(std::string_view error);

// Writes the cycle, runs it on a machine that is on, homed and idle, and returns its complete log.
// Otherwise throws io::Error with the cause; the finished stations stay in the log for `resume`.
// After that race, it repeats the station by itself.
Log run(machine::Controller& controller, const Plan& plan, const RunOptions& options);

}  // namespace trammel::cycles
