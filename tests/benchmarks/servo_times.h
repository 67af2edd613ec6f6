#pragma once

#include <fmt/core.h>

#include <functional>
#include <string>
#include <vector>

#include "machine/controller.h"
#include "machine/hal_client.h"
#include "machine/hal_stream.h"
#include "machine/simulation.h"
#include "numeric/statistics.h"

namespace trammel::test {

/// The ns that each of these functions takes in the same 8,000 or more cycles of the simulated mill, as HAL
/// measures them once `start` has it moving. The function "idle" is a not(9).
inline std::vector<std::vector<double>> servo_times(
    const std::vector<std::string>& functions,
    const std::function<void(machine::Controller&, const machine::HalClient&)>& start) {
  machine::SimulationOptions options{machine::sim_config("mill")};
  options.hal = {"loadrt not names=idle",
                 "addf idle servo-thread 2",
                 fmt::format("loadrt sampler depth=20000 cfg=u{}", std::string(functions.size(), 's')),
                 "addf sampler.0 servo-thread",
                 "setp sampler.0.enable 0",
                 "net timed-period motion.servo.last-period => sampler.0.pin.0"};
  for (std::size_t i = 0; i < functions.size(); ++i) {
    options.hal.push_back(fmt::format("net timed-{0} {1}.time => sampler.0.pin.{0}", i + 1, functions[i]));
  }
  const machine::Simulation simulation(options);
  machine::Controller controller;
  const machine::HalClient hal;
  machine::HalStream stream(hal, machine::sampler_key);
  controller.make_ready();
  start(controller, hal);
  controller.wait_until([](const machine::Status& now) { return now.velocity > 0; }, "motion");
  hal.set("sampler.0.enable", 1);
  controller.wait_until([&](const machine::Status&) { return hal.get("sampler.0.curr-depth") >= 8000; },
                        "samples");
  hal.set("sampler.0.enable", 0);
  controller.abort();

  std::vector<double> periods;
  std::vector<std::vector<double>> times(functions.size());
  for (std::vector<double> row; stream.read(row);) {
    periods.push_back(row[0]);
    for (std::size_t i = 0; i < times.size(); ++i) {
      times[i].push_back(row[i + 1]);
    }
  }
  // HAL counts in the processor's clock, whose rate the servo period of 1 ms shows.
  const double ns = 1e6 / numeric::mean(periods);
  for (std::vector<double>& column : times) {
    for (double& time : column) {
      time *= ns;
    }
  }
  return times;
}

}  // namespace trammel::test
