#include "system/rig.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/file.h"

namespace trammel::test {

machine::SimulationOptions mill(machine::plant::Preset preset,
                                const std::vector<machine::plant::Body>& bodies, double noise) {
  machine::SimulationOptions options;
  options.config = machine::sim_config("mill");
  options.hal = machine::plant::hal_commands(bodies);
  options.hal.push_back(machine::plant::hal_command(preset));
  options.hal.push_back(fmt::format("setp {} {}", machine::plant::pin("noise"), noise));
  return options;
}

Rig::Rig(const machine::SimulationOptions& options) : simulation(options) { controller.make_ready(); }

Rig::~Rig() {
  constexpr std::size_t shown = 2000;
  if (testing::Test::HasFailure() || std::uncaught_exceptions() > 0) {
    const std::string log = simulation.log();
    fmt::print(stderr, "The end of LinuxCNC's log:\n{}\n",
               log.substr(log.size() - std::min(shown, log.size())));
  }
}

void Rig::move_to(const Vec3& position) {
  controller.mdi(fmt::format("G21 G90 G53 G0 X{:.6f} Y{:.6f} Z{:.6f}", position.x, position.y, position.z));
}

void Rig::run(const std::string& lines) {
  const io::TempDir folder;
  controller.run(folder.write("test.ngc", lines + "\nM2\n"));
}

}  // namespace trammel::test
