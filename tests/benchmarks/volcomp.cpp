// volcomp's time in the servo thread beside LinuxCNC's own, as HAL measures both in the same cycles,
// while the simulated mill moves with a full table.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "io/file.h"
#include "machine/controller.h"
#include "machine/hal_stream.h"
#include "machine/sandbox.h"
#include "machine/simulation.h"
#include "machine/volcomp_table.h"
#include "model/machine_file.h"
#include "model/servo_table.h"
#include "numeric/statistics.h"
#include "realtime/compensator.h"
#include "support/random_model.h"

namespace trammel {
namespace {

constexpr std::size_t cycles = 8000;
constexpr double period_ns = 1e6;
constexpr std::array sampled{"volcomp.0.feedback.time", "volcomp.0.command.time", "motion-controller.time",
                             "idle.time", "motion.servo.last-period"};

machine::SimulationOptions timed_mill() {
  machine::SimulationOptions options;
  options.config = machine::sim_config("mill");
  options.hal = {"loadrt not names=idle", "addf idle servo-thread 2", "loadrt sampler depth=20000 cfg=ssssu",
                 "addf sampler.0 servo-thread", "setp sampler.0.enable 0"};
  for (std::size_t i = 0; i < sampled.size(); ++i) {
    options.hal.push_back(fmt::format("net timed-{0} {1} => sampler.0.pin.{0}", i, sampled[i]));
  }
  return options;
}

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

std::array<std::vector<double>, sampled.size()> record() {
  const io::TempDir folder;
  const machine::Simulation simulation(timed_mill());
  machine::Controller controller;
  const machine::HalClient hal;
  machine::HalStream stream(hal, machine::sampler_key);
  hal.set("volcomp.0.temperature-0", 23);
  hal.set("volcomp.0.temperature-1", 26);
  machine::load_table(machine::volcomp_tables(), model::format_machine(full_model()), "full model");
  controller.make_ready();
  controller.start(folder.write(
      "moves.ngc", "G21 G1 F6000\no1 repeat [99]\nX380 Y300 Z-450\nX10 Y20 Z-20\no1 endrepeat\nM2\n"));
  controller.wait_until([](const machine::Status& now) { return now.velocity > 0; }, "motion");
  hal.set("sampler.0.enable", 1);
  controller.wait_until([&](const machine::Status&) { return hal.get("sampler.0.curr-depth") >= cycles; },
                        "samples");
  hal.set("sampler.0.enable", 0);
  controller.abort();
  std::array<std::vector<double>, sampled.size()> columns;
  for (std::vector<double> row; stream.read(row);) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns[i].push_back(row[i]);
    }
  }
  return columns;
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
    compensator.update(*table, in, period_ns * 1e-9);
  }
  return static_cast<double>(std::clock() - start) * 1e9 / CLOCKS_PER_SEC / count;
}

void print_times() {
  const auto [feedback, command, motion, idle, period] = record();
  std::vector<double> both(feedback.size());
  std::ranges::transform(feedback, command, both.begin(), std::plus{});
  // HAL counts in the processor's clock, whose rate the servo period shows.
  const double ns = period_ns / numeric::mean(period);
  fmt::print("{:<22}{:>10}{:>10}   ns, over {} cycles\n", "", "median", "99%", both.size());
  const auto print = [ns](const char* name, const std::vector<double>& clocks) {
    fmt::print("{:<22}{:>10.0f}{:>10.0f}\n", name, numeric::median(clocks) * ns,
               numeric::quantile(clocks, 0.99) * ns);
  };
  print("volcomp.0.feedback", feedback);
  print("volcomp.0.command", command);
  print("volcomp, both", both);
  print("motion-controller", motion);
  print("not(9), for scale", idle);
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
