// lobecomp's time in the servo thread: its cycle in a loop, and the module as HAL measures it.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "machine/sandbox.h"
#include "numeric/statistics.h"
#include "realtime/probe_latch.h"
#include "servo_times.h"
#include "unit/realtime/lobed_table.h"

namespace trammel {
namespace {

// The best of several runs, each with a trip in every `cycles_a_trip`. Every term of a map is always
// summed, so all maps cost the same.
double warm_cycle_ns(int cycles_a_trip, double spindle_angle) {
  constexpr int count = 400'000;
  std::vector<std::uint64_t> memory(rt::mailbox_size(sizeof(rt::ProbeTable)) / 8);
  rt::Mailbox& mailbox = rt::make_mailbox(memory.data(), 1, sizeof(rt::ProbeTable));
  rt::TableReader<rt::ProbeTable> reader(mailbox);
  const rt::ProbeTable table = rt::lobed_table();
  rt::offer(mailbox, std::as_bytes(std::span(&table, 1)), 1);
  std::array<rt::LatchJoint, 3> joints{{{0}, {1}, {2}}};
  rt::LatchInputs in{
      .active = true, .probing = true, .settings = {.spindle_angle = spindle_angle}, .max_correction = 1};
  rt::ProbeLatch latch;
  double best = 1e9;
  for (int run = 0; run < 9; ++run) {
    const std::clock_t start = std::clock();
    for (int cycle = 0; cycle < count; ++cycle) {
      for (rt::LatchJoint& joint : joints) {
        joint.position -= 1e-6 * (cycle % 1000 + 300.0 * static_cast<double>(joint.axis));
        joint.motor_command = joint.feedback = joint.position;
        joint.error_limit = joint.lowest_limit = 0.05;
      }
      if (cycle % cycles_a_trip == 0) {
        latch = {};
        in.signal = true;
      }
      reader.poll();
      latch.update(reader.table(), in, joints, 0.001);
    }
    best = std::min(best, static_cast<double>(std::clock() - start) * 1e9 / CLOCKS_PER_SEC / count);
  }
  return best;
}

// In a thread, each cycle starts cold after a sleep.
void print_hal_times() {
  const auto times = test::servo_times({"lobecomp.0.feedback", "motion-controller", "idle"},
                                       [](machine::Controller& controller, const machine::HalClient&) {
                                         controller.start_mdi("G38.3 X100 Y50 Z-50 F120");
                                       });
  fmt::print(
      "In HAL during a probing move, median: lobecomp {:.0f} ns; motion-controller {:.0f}; not(9) {:.0f}\n",
      numeric::median(times[0]), numeric::median(times[1]), numeric::median(times[2]));
}

}  // namespace
}  // namespace trammel

int main() {
  try {
    trammel::machine::enter_sandbox();
    fmt::print("In a loop, against a target of 150 ns:\n");
    fmt::print("  a cycle of a probing move      {:4.0f} ns\n", trammel::warm_cycle_ns(1000, 0));
    fmt::print("  the cycle of the trip          {:4.0f} ns\n", trammel::warm_cycle_ns(1, 0));
    fmt::print("  that, with the spindle turned  {:4.0f} ns\n", trammel::warm_cycle_ns(1, 0.7));
    trammel::print_hal_times();
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
