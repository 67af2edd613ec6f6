#include <array>

#include "cli/probe_options.h"
#include "io/file.h"
#include "machine/plant.h"
#include "machine/sandbox.h"
#include "machine/simulation.h"
#include "numeric/statistics.h"
#include "probe/bore_macro.h"
#include "probe/report.h"
#include "probe/table.h"
#include "report/plots.h"

namespace trammel::cli {
namespace {

class DemoProbe : public Command {
  using Bores = std::array<probe::Bore, 2>;  // at the slow and at the fast feed

  void declare(Options& options) override {
    options.add("--output", folder_, "Folder for the touches, the map and the report");
    options.add("--seed", seed_, "Another number gives another probe and other noise").between(1, 1e9);
  }

  int run(Context& context) override {
    io::make_folder(folder_);
    machine::enter_sandbox();
    context.note("Starting LinuxCNC on a simulated mill with a kinematic probe, and homing it");
    const machine::Simulation simulation(scene());
    machine::Controller controller;
    controller.make_ready();
    controller.mdi(fmt::format("M61 Q{}", probe_tool));

    context.note("Measuring a perfectly round bore with a plain G38.2 macro, at two feeds");
    const Bores before = measure_bores(controller);
    context.note("Mapping the probe on a sphere, and loading the map while LinuxCNC runs");
    const probe::Fit fit = calibrate(controller, context);
    context.note("Running the same macro again");
    const Bores after = measure_bores(controller);

    write_report(fit, before, after);
    context.print(Summary()
                      .text("machine", "simulated")
                      .error("out_of_roundness_before", before[0].out_of_roundness)
                      .error("out_of_roundness_after", after[0].out_of_roundness)
                      .number("removed", removed(before[0], after[0]), 1, "%")
                      .number("removed_at_fast_feed", removed(before[1], after[1]), 1, "%")
                      .error("diameter_between_feeds_before", disagreement(before))
                      .error("diameter_between_feeds_after", disagreement(after))
                      .group("calibration", summary_of(fit))
                      .text("map", (folder_ / "probe.toml").string())
                      .text("report", (folder_ / "probe.html").string()));
    return 0;
  }

  [[nodiscard]] machine::SimulationOptions scene() const {
    namespace plant = machine::plant;
    machine::SimulationOptions options{machine::sim_config("mill")};
    options.hal = plant::hal_commands({plant::sphere(sphere_centre, sphere.diameter, 8, 50),
                                       plant::ring(bore_centre, bore.diameter, 2 * bore.diameter, 15)});
    options.hal.push_back(plant::hal_command(plant::Preset::perfect));
    for (const auto& [pin, value] : {std::pair{"kinematic-probe", 1.0},
                                     {"noise", 0.0002},
                                     {"noise-seed", seed_},
                                     {"probe-seat-angle", 0.3 * seed_}}) {
      options.hal.push_back(fmt::format("setp {} {}", plant::pin(pin), value));
    }
    return options;
  }

  [[nodiscard]] Bores measure_bores(machine::Controller& controller) const {
    return {probe::measure_bore(controller, bore, bore_centre, pattern_.slow_feed),
            probe::measure_bore(controller, bore, bore_centre, pattern_.second_feed)};
  }

  [[nodiscard]] probe::Fit calibrate(machine::Controller& controller, const Context& context) const {
    const probe::Prober prober = prober_on(controller, folder_ / "probe-cycle.ngc", context);
    const Vec3 by_eye = sphere_centre + Vec3{1.2, -0.8, 0.5};
    const probe::Site site =
        probe::locate({.gauge = sphere, .centre = by_eye, .safe_height = -1},
                      {.traverse_feed = traverse_feed, .fast_feed = 900, .back_off = 0.3}, prober);
    const cycles::Plan plan =
        probe::plan_for("calibrate the probe", site, probe::calibration_sweeps(sphere.kind, pattern_),
                        {.traverse_feed = traverse_feed, .fast_feed = 0}, 0.06);
    const probe::Touches touches{(folder_ / "probe-touches.csv").string(),
                                 probe::touches_of(plan, prober(plan), probe::Reading::raw)};
    io::write_atomic(touches.name, probe::format_touches(touches.all, context.units()));
    probe::Fit fit = probe::fit_map(touches, {.gauge = sphere, .drop_strays = false});
    const std::string text = probe::format_model({sphere, fit.centre, {}, probe_tool, fit.edge});
    io::write_atomic(folder_ / "probe.toml", text);
    machine::load_table(probe::lobecomp_tables(), text, (folder_ / "probe.toml").string());
    return fit;
  }

  static double removed(const probe::Bore& before, const probe::Bore& after) {
    return 100 * (1 - after.out_of_roundness / before.out_of_roundness);
  }
  static double disagreement(const Bores& bores) { return std::abs(bores[1].diameter - bores[0].diameter); }

  static report::Series outline(const char* name, const probe::Bore& measured, report::Colour colour) {
    report::Series series{name, measured.azimuths, measured.circle.residuals, colour};
    for (double& error : series.y) {
      error *= io::um_per_mm;
    }
    return series;
  }

  void write_report(const probe::Fit& fit, const Bores& before, const Bores& after) const {
    std::vector<report::Svg> plots;
    for (std::size_t i = 0; i < before.size(); ++i) {
      plots.push_back(draw(
          report::PolarPlot{fmt::format("At {:g} mm/min", i == 0 ? pattern_.slow_feed : pattern_.second_feed),
                            "µm",
                            {outline("before", before[i], report::Colour::Before),
                             outline("after", after[i], report::Colour::After)}}));
    }
    report::Page page("Probe lobing", "A simulated kinematic probe, run by LinuxCNC");
    page.key_figures({{"False out-of-roundness before", report::microns(before[0].out_of_roundness)},
                      {"After", report::microns(after[0].out_of_roundness)},
                      {"Diameter between feeds, before", report::microns(disagreement(before))},
                      {"After", report::microns(disagreement(after))}})
        .heading("A round bore, measured by a plain G38.2 macro")
        .figures(plots, "24 touches, from the circle that fits them best. The map was made on a sphere.");
    probe::add_fit(page, fit);
    page.write(folder_ / "probe.html");
  }

  static constexpr int probe_tool = 99;
  static constexpr double traverse_feed = 6000;
  static constexpr probe::Gauge sphere{probe::Gauge::Kind::sphere, 25, 6};
  static constexpr probe::Gauge bore{probe::Gauge::Kind::ring, 30, 6};
  static constexpr Vec3 sphere_centre{60, 60, -50};
  static constexpr Vec3 bore_centre{150, 60, -40};
  probe::Pattern pattern_;
  Path folder_ = "trammel-demo";
  int seed_ = 1;
};

const Register<DemoProbe> demo_probe_command{"demo probe",
                                             "Map a simulated probe in LinuxCNC, and measure a bore with it"};

}  // namespace
}  // namespace trammel::cli
