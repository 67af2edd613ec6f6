#include <fmt/core.h>

#include <chrono>

#include "cli/command.h"
#include "identify/report.h"
#include "io/file.h"
#include "io/paths.h"
#include "machine/controller.h"
#include "machine/sandbox.h"
#include "machine/simulation.h"
#include "machine/volcomp_table.h"
#include "measure/measurement.h"
#include "measure/verification.h"
#include "measure/virtual_artifact.h"
#include "model/machine_file.h"

namespace trammel::cli {
namespace {

class Demo : public Command {
  void declare(Options& options) override {
    options.add("--output", folder_, "Folder for the cycle, the readings, the table and the report");
    options.add("--seed", seed_, "Another number gives the virtual machine other errors").between(1, 1e9);
  }

  int run(Context& context) override {
    io::make_folder(folder_);
    machine::enter_sandbox();
    const auto start = std::chrono::steady_clock::now();
    context.note("Starting LinuxCNC on a simulated mill with 21 hidden errors, and homing it");
    machine::SimulationOptions options;
    options.config = machine::sim_config("mill");
    options.hal = {machine::plant::hal_command(machine::plant::Preset::hot),
                   fmt::format("setp simplant.0.error-seed {}", seed_)};
    const machine::Simulation simulation(options);
    machine::Controller controller;
    controller.make_ready();

    const measure::Artifact artifact =
        measure::read_artifact(io::data_dir() / "configs/artifacts/columns-17.csv", io::Units::Millimetre);
    context.note(fmt::format("Probing {} columns, placed by eye", artifact.size()));
    const std::vector<identify::Reading> readings = probe(context, controller, artifact);
    io::write_atomic(folder_ / "readings.csv", identify::format_readings(readings, context.units()));

    context.note("Identifying the machine, and loading the table while LinuxCNC runs");
    const identify::Identification found = identify::identify(readings, {measure::certificate_of(artifact)});
    const Path table = folder_ / "machine.toml";
    model::write_machine(table, found.model);
    machine::load_table(machine::volcomp_tables(), model::format_machine(found.model), table.string());

    const std::vector<Vec3> targets = measure::grid_within(readings);
    context.note(fmt::format("Moving to {} places that were not probed, to see where the tool truly is",
                             targets.size()));
    const measure::Verification check = measure::verify(controller, targets);
    const double before = metrology::worst_distance_error(targets, check.before);
    const double after = metrology::worst_distance_error(targets, check.after);
    write_report(found, check, before, after);
    context.print(Summary()
                      .text("machine", "simulated")
                      .error("worst_distance_error_before", before)
                      .error("worst_distance_error_after", after)
                      .number("removed", 100 * (1 - after / before), 1, "%")
                      .duration("time", machine::Seconds(std::chrono::steady_clock::now() - start).count())
                      .text("table", table.string())
                      .text("report", (folder_ / "report.html").string()));
    return 0;
  }

  std::vector<identify::Reading> probe(const Context& context, machine::Controller& controller,
                                       const measure::Artifact& artifact) const {
    // The measurement is told where the artifact should be, and it is not quite there.
    const Vec3 intended{150, 40, -400};
    machine::plant::place(measure::bodies_of(
        artifact, metrology::placement_from(intended + Vec3{1.3, -0.9, 0.6}, {0.001, -0.002, 0.008})));
    measure::Job job{artifact, folder_ / "cycle.ngc"};
    job.setup.placement.origin = intended;
    job.setup.margin = 0.4;
    job.search = 2.5;
    job.settings = {.traverse_feed = 15'000, .fast_feed = 900, .slow_feed = 30, .back_off = 0.05};
    job.progress = [&](const std::string& what, double fraction) { context.progress(what, fraction); };
    const measure::Measurement result = measure::measure(job, measure::runner_on(controller));
    context.warn(result.warnings);
    return measure::readings_of(result, artifact, "1");
  }

  // A shift or a turn of the whole volume is no error of the machine, so the arrows leave it out.
  static std::vector<report::Arrow> arrows(const std::vector<Vec3>& targets,
                                           const std::vector<Vec3>& reached) {
    const metrology::Placement back = metrology::fit_placement(reached, targets);
    std::vector<report::Arrow> errors;
    for (std::size_t i = 0; i < targets.size(); ++i) {
      errors.push_back({targets[i], metrology::place(back, reached[i]) - targets[i]});
    }
    return errors;
  }

  void write_report(const identify::Identification& found, const measure::Verification& check, double before,
                    double after) const {
    report::Page page("Volumetric calibration", "A simulated mill, run by LinuxCNC");
    page.key_figures({{"Worst distance error before", report::microns(before)},
                      {"After", report::microns(after)},
                      {"Removed", fmt::format("{:.1f}%", 100 * (1 - after / before))}})
        .heading("At places that were not probed");
    identify::add_before_and_after(page, arrows(check.targets, check.before),
                                   arrows(check.targets, check.after),
                                   "The true error of the tool tip, which only the simulation knows.");
    identify::add_identification(page, found);
    page.write(folder_ / "report.html");
  }

  Path folder_ = "trammel-demo";
  int seed_ = 1;
};

const Register<Demo> demo_command{"demo",
                                  "Calibrate a simulated mill in LinuxCNC, from probing to the report"};

}  // namespace
}  // namespace trammel::cli
