#include <algorithm>

#include "cli/command.h"
#include "cli/probing_options.h"
#include "cli/stock_options.h"
#include "cli/table_components.h"
#include "cycles/run.h"
#include "cycles/write.h"
#include "inspection/report.h"
#include "inspection/walls.h"
#include "io/csv.h"
#include "io/file.h"
#include "io/text.h"
#include "machine/controller.h"
#include "machine/hal_client.h"

#include "numeric/statistics.h"

namespace trammel::cli {
namespace {

class Inspect : public Command {
  static constexpr int out_of_tolerance = 3;  // the exit status; 1 and 2 are taken by errors

  void declare(Options& options) override {
    options.add("NOMINAL", input_, "CSV with x,y,z,nx,ny,nz in work coordinates, or a contour program")
        .required()
        .input();
    options.add("-o,--output", output_, "The deviations; the cycle and its log go beside them").output();
    declare_stylus(options, probing_.ball, probing_.zero_at_tip);
    options.add("--tolerance", tolerance_, "Allowed either way; or give LOWER,UPPER").length().shown_as("T");
    options.add("--search", probing_.search, "How far from nominal a surface may be")
        .length()
        .between(0.05, 50);
    options.add("--clearance", probing_.clearance, "Work Z at which the probe clears everything").length();
    options.add("--top", walls_.top, "Walls: work Z of the part's top").length();
    options.add("--levels", walls_.levels, "Walls: how many heights to probe").between(1, 100);
    options.add("--heights", walls_.heights, "Walls: work Z of each height, instead").length();
    options.add("--spacing", walls_.spacing, "Walls: between places along them")
        .length()
        .between(0.1, 10'000);
    options.add("--material", material_, "Walls: its side, looking along the cut").one_of({"left", "right"});
    options.add("--first-line", walls_.first_line, "Walls: only those cut from this line on");
    options.add("--last-line", walls_.last_line, "Walls: only those cut up to this line");
    machine_.declare_machine(options);
    options.add("--resume", resume_, "Go on after a stop");
    options.add("--write-only", write_only_, "Only write the cycle, to be run by hand");
    options.add("--collect", collect_, "Take the deviations from the log of a cycle that was run by hand");
    feeds_.declare(options);
    options.report(report_);
  }

  int run(Context& context) override {
    if (int{resume_} + int{write_only_} + int{collect_} > 1) {
      throw UsageError("give only one of --resume, --write-only and --collect");
    }
    const std::optional<inspection::Limits> band = limits();
    const Path program =
        std::filesystem::absolute(output_).parent_path() / (output_.stem().string() + "-cycle.ngc");
    if (io::same_file(program, input_) || io::same_file(cycles::log_path(program), input_)) {
      io::fail_at({input_.string()}, "the cycle's files would replace this input. Name another output.");
    }
    inspection::Result result{nominal(context), {}, band};
    probing_.settings = feeds_.settings();
    cycles::Plan plan = inspection::plan_for(result.nominal.points, probing_);
    Summary summary;
    summary.count("points", result.nominal.points.size());
    if (write_only_) {
      io::write_atomic(program, cycles::write_program(plan, {cycles::log_path(program)}));
      std::filesystem::remove(cycles::log_path(program));
      context.note(
          "Run the cycle in LinuxCNC. Then give this command again, with --collect for --write-only.");
      context.print(summary.text("cycle", program.string()));
      return 0;
    }
    const cycles::Log log =
        collect_ ? cycles::read_log(cycles::log_path(program), plan) : probe(context, plan, program, summary);
    result.deviations = inspection::deviations_from(plan, log);
    io::write_atomic(output_, inspection::format_result(result, context.units()));
    if (!report_.empty()) {
      report::Page page("Inspection", input_.filename().string());
      inspection::add_inspection(page, result);
      page.write(report_);
    }
    add_verdict(context, result, summary);
    context.print(summary.text("deviations", output_.string()));
    return result.overall() == inspection::Verdict::Fail ? out_of_tolerance : 0;
  }

  [[nodiscard]] std::optional<inspection::Limits> limits() const {
    if (tolerance_.empty()) {
      return std::nullopt;
    }
    const inspection::Limits band{tolerance_.size() == 1 ? -tolerance_[0] : tolerance_[0], tolerance_.back()};
    if (tolerance_.size() > 2 || band.lower >= band.upper) {
      throw UsageError("--tolerance is one positive length, or LOWER,UPPER with the lower first");
    }
    return band;
  }

  inspection::Nominal nominal(const Context& context) {
    const std::string extension = io::lower(input_.extension().string());
    const std::string bytes = io::read_bytes(input_, io::max_text_bytes);
    if (extension == ".csv" || extension == ".tsv" || !std::filesystem::is_regular_file(input_) ||
        io::Csv::has_header(io::decode_text(bytes, input_.string()), {"x", "y", "z", "nx"})) {
      return inspection::parse_points(bytes, input_.string(), context.units());
    }
    const gcode::Program program = machine_.read(input_, context.units());
    const stock::Tools tools = stock::find_cutters(program, machine_.cutters(context.units()));
    if (!material_.empty()) {
      walls_.material = material_ == "left" ? gcode::Side::left : gcode::Side::right;
    }
    inspection::Walls walls = inspection::find_walls(program, tools, walls_, probing_);
    context.warn(program.notes);
    context.warn(tools.notes);
    context.warn(walls.warnings);
    probing_.clearance = probing_.clearance.value_or(walls.clearance);
    return std::move(walls.nominal);
  }

  cycles::Log probe(const Context& context, cycles::Plan& plan, const Path& program, Summary& summary) const {
    machine::Controller controller;
    const machine::Status status = controller.status();
    plan.settings = feeds_.settings(&status);
    const auto progress = [&](std::size_t done, std::size_t total) {
      context.progress("Probing", static_cast<double>(done) / static_cast<double>(total));
    };
    try {
      cycles::Log log = cycles::run(controller, plan, {program, resume_, progress});
      warn_of_partial_corrections(controller, context);
      add_corrections(context, summary);
      return log;
    } catch (const cycles::Stopped& stop) {
      io::fail("{} To go on from there, give this command again with --resume.", stop.what());
    }
  }

  // Without them the machine measures with the very errors that it cut with.
  static void add_corrections(const Context& context, Summary& summary) {
    const machine::HalClient hal;
    for (const auto& [kind, key] :
         {std::pair{"machine", "volumetric_correction"}, {"probe", "lobing_correction"}}) {
      const std::vector<std::string> names = machine::instances(component_for(kind, {}).tables());
      const bool active = std::ranges::any_of(names, [&](const std::string& name) {
        return hal.get_bit(name + ".active") && hal.get(name + ".table-id") != 0;
      });
      summary.flag(key, active);
      if (!active) {
        context.warn(
            fmt::format("no {0}.toml is in force, so the deviations include the {0}'s own errors", kind));
      }
    }
  }

  static void add_verdict(const Context& context, const inspection::Result& result, Summary& summary) {
    using inspection::Verdict;
    if (const std::size_t missing = result.count(Verdict::Missing); missing > 0) {
      context.warn(
          fmt::format("at {} points the probe found no surface within --search of nominal", missing));
    }
    if (const std::vector<double> found = result.found(); !found.empty()) {
      summary.error("lowest", std::ranges::min(found)).error("highest", std::ranges::max(found));
      summary.error("mean", numeric::mean(found));
    }
    summary.count("out_of_tolerance", result.count(Verdict::Fail))
        .count("missing", result.count(Verdict::Missing));
    summary.text("verdict", result.overall() == Verdict::Unjudged ? "none: there is no --tolerance"
                                                                  : verdict_name(result.overall()));
  }

  Path input_;
  Path output_ = "inspection.csv";
  Path report_;
  inspection::Probing probing_{.ball = 0};
  inspection::WallOptions walls_;
  std::vector<double> tolerance_;
  std::string material_;
  StockOptions machine_;
  ProbingOptions feeds_{{.back_off = 0.3}};
  bool resume_ = false;
  bool write_only_ = false;
  bool collect_ = false;
};

const Register<Inspect> inspect_command{"inspect",
                                        "Probe a part on the machine, and judge it against a tolerance"};

}  // namespace
}  // namespace trammel::cli
