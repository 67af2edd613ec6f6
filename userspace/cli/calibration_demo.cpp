#include "cli/calibration_demo.h"

#include <fmt/core.h>

#include <chrono>

#include "identify/report.h"
#include "io/file.h"
#include "machine/controller.h"
#include "machine/plant.h"
#include "machine/sandbox.h"
#include "machine/volcomp_table.h"
#include "measure/verification.h"
#include "model/machine_file.h"

namespace trammel::cli {
namespace {

// A shift or a turn of the whole volume is no error of the machine, so the arrows leave it out.
std::vector<report::Arrow> arrows_of_shape(const std::vector<Vec3>& targets,
                                           const std::vector<Vec3>& reached) {
  const metrology::Placement back = metrology::fit_placement(reached, targets);
  std::vector<report::Arrow> errors;
  for (std::size_t i = 0; i < targets.size(); ++i) {
    errors.push_back({targets[i], metrology::place(back, reached[i]) - targets[i]});
  }
  return errors;
}

}  // namespace

void CalibrationDemo::declare(Options& options) {
  options.add("--output", folder_, "Folder for the cycle, the readings, the table and the report");
  options.add("--seed", seed_, "Another number gives the virtual machine other errors").between(1, 1e9);
}

int CalibrationDemo::run(Context& context) {
  io::make_folder(folder_);
  machine::enter_sandbox();
  const auto start = std::chrono::steady_clock::now();
  context.note("Starting LinuxCNC on a simulated mill with 21 hidden errors, and homing it");
  machine::SimulationOptions options;
  options.config = machine::sim_config("mill");
  options.ini = ini();
  options.hal = {machine::plant::hal_command(machine::plant::Preset::hot),
                 fmt::format("setp {} {}", machine::plant::pin("error-seed"), seed_)};
  const machine::Simulation simulation(options);
  machine::Controller controller;
  controller.make_ready();

  const Evidence evidence = probe(context, controller);
  io::write_atomic(folder_ / "readings.csv", identify::format_readings(evidence.readings, context.units()));

  context.note("Identifying the machine, and loading the table while LinuxCNC runs");
  const identify::Identification found = identify::identify(evidence.readings, evidence.artifact);
  const Path table = folder_ / "machine.toml";
  model::write_machine(table, found.model);
  machine::load_table(machine::volcomp_tables(), model::format_machine(found.model), table.string());

  const std::vector<Vec3> targets = measure::grid_within(evidence.readings);
  context.note(fmt::format("Moving to {} places that were not probed, to see where the tool truly is",
                           targets.size()));
  const measure::Verification check = measure::verify(controller, targets);
  const double before = metrology::worst_distance_error(targets, check.before);
  const double after = metrology::worst_distance_error(targets, check.after);
  const double removed = 100 * (1 - after / before);

  report::Page page("Volumetric calibration", "A simulated mill, run by LinuxCNC");
  page.key_figures({{"Worst distance error before", report::microns(before)},
                    {"After", report::microns(after)},
                    {"Removed", fmt::format("{:.1f}%", removed)}})
      .heading("At places that were not probed");
  identify::add_before_and_after(page, arrows_of_shape(targets, check.before),
                                 arrows_of_shape(targets, check.after),
                                 "The true error of the tool tip, which only the simulation knows.");
  identify::add_identification(page, found);
  page.write(folder_ / "report.html");

  context.print(Summary()
                    .text("machine", "simulated")
                    .error("worst_distance_error_before", before)
                    .error("worst_distance_error_after", after)
                    .number("removed", removed, 1, "%")
                    .duration("time", machine::Seconds(std::chrono::steady_clock::now() - start).count())
                    .text("table", table.string())
                    .text("report", (folder_ / "report.html").string()));
  if (!(after < before)) {
    io::fail("compensation did not reduce the error");
  }
  return 0;
}

}  // namespace trammel::cli
