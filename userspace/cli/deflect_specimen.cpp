#include <algorithm>
#include <cctype>

#include "cli/command.h"
#include "cli/probing_options.h"
#include "cycles/run.h"
#include "cycles/write.h"
#include "deflection/specimen.h"
#include "inspection/inspection.h"
#include "io/file.h"
#include "io/text.h"
#include "stock/cutter.h"

namespace trammel::cli {
namespace {

class DeflectSpecimen : public Command {
  void declare(Options& options) override {
    options
        .add("-o,--output", output_,
             "The cutting program, such as specimen.ngc; the probing files go beside it")
        .required()
        .output();
    options.add("--tool", tool_, "The end mill: N:flat:D or N:bull:D:CORNER")
        .required()
        .shown_as("N:SHAPE:D");
    options.add("--stock", block_, "The block, in work coordinates. Its two faces along X are cut.")
        .required()
        .shown_as("X0,Y0,Z0,X1,Y1,Z1");
    options.add("--feed", specimen_.feed, "As in the finishing cuts to come")
        .required()
        .length()
        .between(0.1, 1e5);
    options.add("--rpm", specimen_.rpm, "As in the finishing cuts to come").required().between(1, 1e6);
    declare_stylus(options, probing_.ball, probing_.zero_at_tip);
    options.add("--axial-depth", axial_depth_, "Height of the walls. By default the tool's diameter.")
        .length()
        .positive();
    options
        .add("--deepest", deepest_,
             "Greatest radial depth. By default 60% of the diameter, for inside corners.")
        .length()
        .between(0.02, 1000);
    options.add("--direction", direction_, "Milling direction")
        .one_of({"down", "up", "climb", "conventional"});
    options.add("--depths", specimen_.depths, "Radial depths probed on each wall").between(4, 100);
    options.add("--levels", specimen_.heights, "Heights probed at each depth").between(2, 50);
    options
        .add("--lowest", lowest_,
             "Lowest touch above the tool's tip. By default the ball just clears the floor.")
        .length()
        .between(0, 1000);
    feeds_.declare(options);
  }

  int run(Context& context) override {
    settle(context.units());
    const deflection::Specimen specimen = deflection::make_specimen(specimen_, context.units());
    const auto beside = [&](const char* ending) {
      return output_.parent_path() / (output_.stem().string() + ending);
    };
    const Path points = beside("-points.csv");
    const Path cycle = std::filesystem::absolute(beside("-cycle.ngc"));
    probing_.settings = feeds_.settings();
    const cycles::Plan plan = inspection::plan_for(
        inspection::parse_points(specimen.points, points.string(), context.units()).points, probing_);
    const std::string probing = cycles::write_program(plan, {cycles::log_path(cycle)});
    io::write_atomic(output_, specimen.program);
    io::write_atomic(points, specimen.points);
    io::write_atomic(cycle, probing);

    const std::string units = context.units() == io::Units::Inch ? " --units inch" : "";
    context.note(
        fmt::format("Run {0}. Leave the block clamped, clean it and load the probe. Then:\n"
                    "  trammel inspect {1} --ball {2:.10g}{3}{4} -o {5}\n"
                    "  trammel deflect fit {5}{4} -o tool.toml\n"
                    "To probe by hand instead, run {6}, and add --collect to the first command.",
                    shell_word(output_), shell_word(points), probing_.ball / io::mm_per(context.units()),
                    probing_.zero_at_tip ? " --zero-at-tip" : "", units, shell_word(beside(".csv")),
                    shell_word(beside("-cycle.ngc"))));
    context.print(Summary()
                      .length("greatest_radial_depth", specimen_.deepest)
                      .length("axial_depth", specimen_.axial_depth)
                      .count("touches", static_cast<std::size_t>(2L * specimen_.depths * specimen_.heights))
                      .text("program", output_.string())
                      .text("points", points.string())
                      .text("cycle", cycle.string()));
    return 0;
  }

  void settle(io::Units units) {
    const auto [tool, cutter] = stock::parse_cutter(tool_, io::mm_per(units));
    const stock::Stock block = stock::parse_stock(block_, io::mm_per(units));
    if (cutter.shape == stock::Shape::ball || cutter.shape == stock::Shape::vee ||
        !std::holds_alternative<stock::Box>(block)) {
      throw UsageError("a specimen is cut with a flat or bull-nose end mill, from a box");
    }
    specimen_.block = stock::bounds(block);
    specimen_.tool = tool;
    specimen_.diameter = cutter.diameter;
    specimen_.axial_depth = axial_depth_.value_or(cutter.diameter);
    specimen_.deepest = deepest_.value_or(0.6 * cutter.diameter);
    specimen_.direction = deflection::parse_direction(direction_).value_or(deflection::Direction::down);
    specimen_.lowest = lowest_.value_or(std::max(probing_.ball / 2, cutter.corner_radius) + 0.2);
  }

  static std::string shell_word(const Path& path) {
    const std::string name = (path.string().starts_with('-') ? "./" : "") + path.string();
    const bool plain = std::ranges::all_of(name, [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '.' || c == '/' || c == '-' || c == '_';
    });
    return plain ? name : "'" + io::replaced(name, "'", "'\\''") + "'";
  }

  Path output_;
  std::string tool_;
  std::string block_;
  std::string direction_ = "down";
  std::optional<double> axial_depth_;
  std::optional<double> deepest_;
  std::optional<double> lowest_;
  deflection::SpecimenOptions specimen_;
  inspection::Probing probing_{.ball = 0};
  ProbingOptions feeds_{{.back_off = 0.3}};
};

const Register<DeflectSpecimen> deflect_specimen_command{
    "deflect specimen", "Write the programs that cut and probe a deflection specimen"};

}  // namespace
}  // namespace trammel::cli
