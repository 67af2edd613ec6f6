#include "cli/command.h"
#include "cycles/run.h"
#include "deflection/report.h"
#include "deflection/specimen.h"
#include "deflection/trial.h"
#include "inspection/inspection.h"
#include "io/file.h"
#include "machine/controller.h"
#include "machine/hal_client.h"
#include "machine/plant.h"
#include "machine/sandbox.h"
#include "machine/simulation.h"

namespace trammel::cli {
namespace {

// The simulated mill, with a plate to cut at its G54.
class CuttingMill {
 public:
  CuttingMill(const Context& context, Path folder) : context_(context), folder_(std::move(folder)) {
    controller_.make_ready();
    controller_.mdi(fmt::format("G10 L2 P1 X{} Y{} Z{}", origin.x, origin.y, origin.z));
  }

  void clamp(const stock::Box& plate) {
    set_point("cut.plate-low", plate.low);
    set_point("cut.plate-high", plate.high);
    hal_.set(machine::plant::pin("cut.new-plate"), 1);
    controller_.wait_until(
        [&](const machine::Status&) { return !hal_.get_bit(machine::plant::pin("cut.new-plate")); },
        "a new plate");
  }

  void cut(const std::string& name, const std::string& program, bool rigid) {
    io::write_atomic(folder_ / name, program);
    machine::plant::set("cut.rigid", rigid ? 1 : 0);
    controller_.run(std::filesystem::absolute(folder_ / name));
  }

  inspection::Result probe(const std::string& name, const inspection::Nominal& nominal) {
    controller_.mdi("T99 M6");
    const cycles::Plan plan = inspection::plan_for(
        nominal.points,
        {.search = 0.6,
         .clearance = 4,
         .settings = {.traverse_feed = 12'000, .fast_feed = 900, .slow_feed = 45, .back_off = 0.03}});
    const auto progress = [&](std::size_t done, std::size_t total) {
      context_.progress("Probing", static_cast<double>(done) / static_cast<double>(total));
    };
    const cycles::Log log =
        cycles::run(controller_, plan, {.program = folder_ / (name + "-probe.ngc"), .progress = progress});
    inspection::Result result{nominal, inspection::deviations_from(plan, log)};
    if (result.count(inspection::Verdict::Missing) > 0) {
      io::fail("the probe did not find the wall of the {}", name);
    }
    io::write_atomic(folder_ / (name + ".csv"), inspection::format_result(result, io::Units::Millimetre));
    return result;
  }

  // The material that is truly left at each point. Only the verdict may use this.
  std::vector<double> truth(const std::vector<inspection::Point>& points) {
    std::vector<double> errors;
    for (const inspection::Point& point : points) {
      set_point("cut.query", point.position);
      errors.push_back(-hal_.get(machine::plant::pin("cut.gap")));
    }
    return errors;
  }

 private:
  static machine::SimulationOptions perfect_mill() {
    machine::SimulationOptions options;
    options.config = machine::sim_config("mill");
    options.hal = {machine::plant::hal_command(machine::plant::Preset::perfect)};
    // Time runs fast here, so the acceleration stands for a small one.
    for (const char* section : {"AXIS_X", "AXIS_Y", "AXIS_Z", "JOINT_0", "JOINT_1", "JOINT_2"}) {
      options.ini.push_back({section, "MAX_ACCELERATION", "30000"});
    }
    return options;
  }

  void set_point(const std::string& pin, const Vec3& work) {
    hal_.set(machine::plant::pin(pin + "-x"), origin.x + work.x);
    hal_.set(machine::plant::pin(pin + "-y"), origin.y + work.y);
    machine::plant::set(pin + "-z", origin.z + work.z);
  }

  static constexpr Vec3 origin{40, 30, -40};
  const Context& context_;
  Path folder_;
  machine::Simulation simulation_{perfect_mill()};
  machine::Controller controller_;
  machine::HalClient hal_;
};

class DemoDeflect : public Command {
  // The paper's 30 mm/min at 1500 rpm, 80 times as fast. The virtual force depends only on the feed per
  // tooth.
  static constexpr double feed = 2400;
  static constexpr double rpm = 120'000;
  static constexpr double allowance = 2;
  static constexpr std::size_t heights = 5;

  struct Walls {
    deflection::WallBands truth;
    deflection::WallBands probed;
  };

  void declare(Options& options) override {
    options.add("--output", folder_, "Folder for the programs, the measurements, the model and the report");
    options.add("--places", places_, "Places at which the contour is probed").between(1, 200);
  }

  int run(Context& context) override {
    io::make_folder(folder_);
    machine::enter_sandbox();
    context.note("Starting LinuxCNC on a simulated mill, with a 6 mm end mill that sticks out 50 mm");
    CuttingMill mill(context, folder_);
    const deflection::Fit fit = learn(context, mill);

    const deflection::Job finishing = job("contour.ngc", deflection::trial_program(0, feed, rpm));
    deflection::Options options;
    options.setup.stock.emplace(0, deflection::trial_plate);
    options.roughing.push_back(job("roughing.ngc", deflection::trial_program(allowance, 3 * feed, rpm)));
    const deflection::Correction correction = deflection::correct(finishing, fit.model, options);
    context.warn(correction.warnings);

    const deflection::TrialWall dense = deflection::trial_wall(finishing.program, 200, 2 * heights - 1);
    const deflection::TrialWall probed =
        deflection::trial_wall(finishing.program, static_cast<std::size_t>(places_), heights);
    const auto cut_and_measure = [&](const std::string& name, const std::string& program) {
      mill.clamp(deflection::trial_plate);
      mill.cut("roughing.ngc", options.roughing[0].program.text, true);
      mill.cut(name + ".ngc", program, false);
      return Walls{deflection::bands_of(dense, mill.truth(dense.points)),
                   deflection::bands_of(probed, mill.probe(name, {probed.points}).found())};
    };
    context.note("Cutting a contour at 2 mm allowance as programmed, and probing it");
    const Walls before = cut_and_measure("contour", finishing.program.text);
    context.note("Cutting it again with the correction, and probing it");
    const Walls after = cut_and_measure("contour-corrected", correction.text);

    report::Page page("Tool deflection", "Simulated: cut and probed in LinuxCNC, on a virtual machine");
    page.key_figures(
        {{"Worst error of the band's centre",
          report::microns(before.truth.worst_centre) + " → " + report::microns(after.truth.worst_centre)},
         {"Widest band",
          report::microns(before.truth.widest) + " → " + report::microns(after.truth.widest)}});
    deflection::add_walls(page.heading("The true walls"), dense, before.truth, after.truth);
    deflection::add_fit(page.heading("The model, from the specimen"), fit);
    deflection::add_correction(page.heading("The correction"), correction);
    page.write(folder_ / "deflect.html");
    context.print(Summary()
                      .text("machine", "simulated")
                      .error("cross_validated_error", fit.model.directions[0].centre.validation_rms)
                      .group("true_wall", compare(before.truth, after.truth))
                      .group("probed_wall", compare(before.probed, after.probed))
                      .count("moves_before", correction.moves_before)
                      .count("moves_after", correction.moves_after)
                      .text("report", (folder_ / "deflect.html").string()));
    return 0;
  }

  deflection::Fit learn(const Context& context, CuttingMill& mill) const {
    context.note("Cutting the specimen, and probing it");
    // The virtual plate is square as it comes, and has no floor in the probe's way.
    const deflection::SpecimenOptions options{.block = {{0, 0, -6}, {56, 24, 0}},
                                              .diameter = 6,
                                              .axial_depth = 6,
                                              .deepest = 3.6,
                                              .feed = feed,
                                              .rpm = rpm,
                                              .depths = 9,
                                              .heights = heights,
                                              .lowest = 0.3,
                                              .square_up = false};
    const deflection::Specimen specimen = deflection::make_specimen(options, io::Units::Millimetre);
    mill.clamp(options.block);
    mill.cut("specimen.ngc", specimen.program, false);
    mill.probe("specimen", inspection::parse_points(specimen.points, "specimen", io::Units::Millimetre));

    deflection::Specimens measured;
    deflection::add_measurements(measured,
                                 io::Csv::read(folder_ / "specimen.csv", {"radial_depth", "z", "error"}));
    deflection::Fit fit = deflection::fit_model(measured);
    context.warn(fit.warnings);
    io::write_atomic(folder_ / "tool.toml", deflection::to_toml(fit.model));
    return fit;
  }

  static deflection::Job job(const std::string& name, const std::string& text) {
    gcode::Program program = gcode::parse_program(text, name);
    stock::Tools tools = stock::find_cutters(program, std::array{stock::parse_cutter("1:flat:6")});
    return {std::move(program), std::move(tools)};
  }

  static Summary compare(const deflection::WallBands& before, const deflection::WallBands& after) {
    return Summary()
        .error("worst_centre_before", before.worst_centre)
        .error("worst_centre_after", after.worst_centre)
        .number("removed", 100 * (1 - after.worst_centre / before.worst_centre), 1, "%")
        .error("widest_band_before", before.widest)
        .error("widest_band_after", after.widest);
  }

  Path folder_ = "trammel-demo";
  int places_ = 14;
};

const Register<DemoDeflect> demo_deflect_command{
    "demo deflect", "Learn a slender tool's deflection in simulation, and cut a contour to size"};

}  // namespace
}  // namespace trammel::cli
