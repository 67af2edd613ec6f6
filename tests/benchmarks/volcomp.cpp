// volcomp's time in the servo thread beside LinuxCNC's own, as HAL measures both in the same cycles,
// while the simulated mill moves with a full table.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "io/file.h"
#include "machine/sandbox.h"
#include "machine/volcomp_table.h"
#include "model/machine_file.h"
#include "model/servo_table.h"
#include "numeric/statistics.h"
#include "realtime/compensator.h"
#include "servo_times.h"
#include "support/random_model.h"

namespace trammel {
namespace {

model::MachineModel full_model() {
  model::MachineModel model = test::random_model(1, 33);
  model::Thermal& thermal = model.thermal.emplace();
  thermal.terms = {{0.01, 0.02, -0.02}, {1e-5, -4e-5, 2e-5}, {3e-5, 2e-5, -4e-5}};
  thermal.sensors[0] = thermal.sensors[1] = {20, thermal.terms * 0.1};
  model.geometry.reference.z = -250;
  for (std::size_t direction = 0; direction < 6; ++direction) {
    for (double& position : model.curve(rt::motion_term(2, direction)).positions) {
      position -= 400;
    }
  }
  return model;
}

// In a thread, each cycle starts cold after a sleep. This is the arithmetic alone.
double warm_cycle_ns() {
  constexpr int count = 1'000'000;
  const auto table = model::servo_table(full_model());
  rt::Compensator compensator;
  compensator.table_changed(*table);
  rt::CompensatorInputs in{.enable = true, .machine_on = true, .homed = true, .temperatures = {23, 26}};
  const std::clock_t start = std::clock();
  for (int cycle = 0; cycle < count; ++cycle) {
    in.position = Vec3{380, 300, -450} * (std::abs(cycle % 12000 - 6000) / 6000.0);
    compensator.update(*table, in, 0.001);
  }
  return static_cast<double>(std::clock() - start) * 1e9 / CLOCKS_PER_SEC / count;
}

void print_times() {
  const io::TempDir folder;
  const auto start = [&](machine::Controller& controller, const machine::HalClient& hal) {
    hal.set("volcomp.0.temperature-0", 23);
    hal.set("volcomp.0.temperature-1", 26);
    machine::load_table(machine::volcomp_tables(), model::format_machine(full_model()), "full model");
    controller.start(folder.write(
        "moves.ngc", "G21 G1 F6000\no1 repeat [99]\nX380 Y300 Z-450\nX10 Y20 Z-20\no1 endrepeat\nM2\n"));
  };
  const auto times =
      test::servo_times({"volcomp.0.feedback", "volcomp.0.command", "motion-controller", "idle"}, start);
  const std::vector<double>& motion = times[2];
  std::vector<double> both(motion.size());
  std::ranges::transform(times[0], times[1], both.begin(), std::plus{});
  fmt::print("{:<22}{:>10}{:>10}   ns, over {} cycles\n", "", "median", "99%", both.size());
  const auto print = [](const char* name, const std::vector<double>& ns) {
    fmt::print("{:<22}{:>10.0f}{:>10.0f}\n", name, numeric::median(ns), numeric::quantile(ns, 0.99));
  };
  print("volcomp.0.feedback", times[0]);
  print("volcomp.0.command", times[1]);
  print("volcomp, both", both);
  print("motion-controller", motion);
  print("not(9), for scale", times[3]);
  fmt::print("volcomp / motion-controller: {:.2f}\n", numeric::median(both) / numeric::median(motion));
  fmt::print("the same model in a loop, outside HAL: {:.0f} ns a cycle\n", warm_cycle_ns());
}

}  // namespace
}  // namespace trammel

int main() {
  try {
    trammel::machine::enter_sandbox();
    trammel::print_times();
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
