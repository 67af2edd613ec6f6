#pragma once

#include <string>
#include <vector>

#include "machine/controller.h"
#include "machine/hal_client.h"
#include "machine/plant.h"
#include "machine/simulation.h"

namespace trammel::test {

/// sim_configs/mill with these errors, bodies and touch noise (mm).
machine::SimulationOptions mill(machine::plant::Preset preset = machine::plant::Preset::perfect,
                                const std::vector<machine::plant::Body>& bodies = {}, double noise = 0);

/// A booted LinuxCNC, on and homed, with its clients. A failed test prints the end of its log.
/// CTest runs each test in a process of its own, so checks share a boot only within one test.
struct Rig {
  explicit Rig(const machine::SimulationOptions& options = mill());
  ~Rig();
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;
  Rig(Rig&&) = delete;
  Rig& operator=(Rig&&) = delete;

  /// A rapid in machine coordinates, in mm. It leaves G21 and G90 set.
  void move_to(const Vec3& position);
  /// Runs these lines as a program, adding its M2.
  void run(const std::string& lines);

  machine::Simulation simulation;
  machine::Controller controller;
  machine::HalClient hal;
};

}  // namespace trammel::test
