#include <array>

#include "cli/turn_options.h"
#include "io/file.h"
#include "machine/lathe_plant.h"
#include "machine/sandbox.h"
#include "machine/simulation.h"
#include "turning/report.h"
#include "turning/run.h"

namespace trammel::cli {
namespace {

class DemoTurn : public Command {
  struct Part {
    const char* name;
    const char* title;
    const char* program;
    machine::plant::Bar bar;
  };

  // By the virtual lathe's own record of what was cut.
  struct Truth {
    std::vector<turning::ErrorPoint> actual;
    std::vector<turning::ErrorPoint> form;
  };

  void declare(Options& options) override {
    options.add("--output", folder_, "Folder for the programs, the scans and the report");
    options.add("--part", only_, "Turn only this part").one_of({"dry", "wet", "shaft"});
  }

  int run(Context& context) override {
    io::make_folder(folder_);
    machine::enter_sandbox();
    context.note("Starting LinuxCNC on a simulated lathe, and homing it");
    machine::SimulationOptions options;
    options.config = machine::sim_config("lathe");
    const machine::Simulation simulation(options);
    machine::Controller controller;
    controller.make_ready();

    report::Page page("Turning: scan, correct, finish", "Simulated, in LinuxCNC");
    std::vector<Summary> rows;
    for (const Part& part : parts) {
      if (only_.empty() || only_ == part.name) {
        context.note(fmt::format("{}: turning it 2 mm oversize, scanning it, and finishing it", part.title));
        rows.push_back(turn(controller, part, simulation.ini(), page));
      }
    }
    const Path report = folder_ / "turn.html";
    page.write(report);
    context.print(Summary()
                      .text("machine", "simulated")
                      .table("parts", std::move(rows))
                      .text("report", report.string()));
    return 0;
  }

  Summary turn(machine::Controller& controller, const Part& part, const Path& ini, report::Page& page) const {
    const Path source = ini.parent_path() / part.program;
    const gcode::Program finishing = gcode::read_program(source, {gcode::read_machine(ini)});
    const turning::Profile profile = turning::profile_of(finishing, {});
    const auto save = [&](const char* suffix, std::string_view text) {
      Path path = std::filesystem::absolute(folder_ / (part.name + std::string(suffix)));
      io::write_atomic(path, text);
      return path;
    };
    save("-finish.ngc", finishing.text);

    // The finishing program also makes the pass before, with the work origin moved out by the allowance.
    machine::plant::chuck(part.bar);
    controller.mdi(fmt::format("G8 G10 L2 P1 X[#5221 + {}]", allowance));
    controller.run(source);
    controller.mdi(fmt::format("G8 G10 L2 P1 X[#5221 - {}]", allowance));
    const Truth before = truth(profile.outline, allowance);

    const turning::Planned planned = turning::plan_scan(
        profile,
        {.settings =
             {.tool = 9, .allowance = allowance, .allowance_along_x = true, .feed = 3000, .dwell = 0.1},
         .zero = turning::KnownDiameter{-8, part.bar.diameter}});
    const turning::ScanProgram scanning{planned.plan, {}};
    const turning::Scan scan =
        turning::run_scan(controller, save("-scan.ngc", turning::write_scan_program(scanning)), scanning,
                          "gaugescan.0")
            .scan;
    save("-scan.csv", turning::scan_csv(scan, io::Units::Millimetre));

    const turning::Corrected corrected = turning::correct_finishing(finishing, scan, {});
    controller.run(save("-corrected.ngc", corrected.text));
    const Truth after = truth(profile.outline, 0);

    page.heading(part.title)
        .key_figures({{"Worst error before", report::microns(turning::worst_error(before.form))},
                      {"Worst error after", report::microns(turning::worst_error(after.form))},
                      {"Added blocks", std::to_string(corrected.added_blocks)}})
        .figure(turning::draw_plan(profile.outline, planned.plan))
        .figure(turning::draw_errors(
                    "Error before and after",
                    {turning::error_series("scanned", scan.points, report::Colour::Before),
                     turning::error_series("finished", after.actual, report::Colour::After),
                     turning::error_series("finished, ripple aside", after.form, report::Colour::Neutral)}),
                "The finished part is judged by the simulation's record of the cut, not by the gauge. The "
                "figures "
                "above leave out the ripple of chatter, which no path can correct.");
    Summary row;
    row.text("part", part.name)
        .error("before", turning::worst_error(before.form))
        .error("after", turning::worst_error(after.form))
        .error("after_with_ripple", turning::worst_error(after.actual))
        .count("added_blocks", corrected.added_blocks)
        .flag("gauge_crashed", machine::plant::gauge_crashed());
    return row;
  }

  // On cylinders and cones, as far into their corners as the tool's nose gets.
  static Truth truth(const turning::Outline& outline, double oversize) {
    constexpr double from_corner = 0.9;
    constexpr double spacing = 0.5;
    Truth found;
    for (const turning::Edge& edge : outline) {
      const double room = edge.to.z - edge.from.z - 2 * from_corner;
      for (int i = 0; !edge.curved && i * spacing <= room; ++i) {
        const double z = edge.from.z + from_corner + i * spacing;
        const double nominal = 2 * (edge.height(z) + oversize);
        if (const machine::plant::TrueDiameter diameter = machine::plant::diameter_at(z);
            diameter.actual > 0) {
          found.actual.push_back({z, diameter.actual - nominal});
          found.form.push_back({z, diameter.form - nominal});
        }
      }
    }
    return found;
  }

  static constexpr double allowance = 1;
  static constexpr std::array parts{Part{"dry", "Park and Park's dry cut", "finish-1.ngc", {56, 0.03}},
                                    Part{"wet", "Park and Park's wet cut", "finish-2.ngc", {76, 0.0125}},
                                    Part{"shaft", "A stepped shaft", "finish-3.ngc", {56, 0.03}}};
  Path folder_ = "trammel-demo";
  std::string only_;
};

const Register<DemoTurn> demo_turn_command{"demo turn",
                                           "Turn, scan and finish three parts on a simulated lathe"};

}  // namespace
}  // namespace trammel::cli
