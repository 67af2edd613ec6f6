#include <fmt/core.h>

#include "cli/command.h"
#include "gcode/program.h"
#include "io/file.h"
#include "io/paths.h"
#include "linearize/report.h"
#include "machine/simulation.h"

namespace trammel::cli {
namespace {

class DemoLinearize : public Command {
  void declare(Options& options) override {
    options.add("--output", folder_, "Folder for the programs and the report");
  }

  int run(Context& context) override {
    io::make_folder(folder_);
    report::Page page("5-axis linearization",
                      "Two tool-centre-point programs, turned into joint space for xyzac-trt");
    const std::vector<Summary> rows{
        show(page, "The block of So and Jung, beside the pole",
             io::data_dir() / "sim_configs/xyzac/near-pole.ngc", {0, -49.941, 119.998}, 0.01),
        show(page, "LinuxCNC's impeller",
             machine::sample_config(
                 "sim/axis/vismach/5axis/table-rotary-tilting/demos/impeller-7bl-xyzac.ngc"),
             {0, 20, 10}, 0.002)};
    page.write(folder_ / "linearize.html");
    context.print(Summary().table("programs", rows).text("report", (folder_ / "linearize.html").string()));
    return 0;
  }

  Summary show(report::Page& page, const std::string& title, const Path& path, const Vec3& offset,
               double tolerance) const {
    using linearize::BlockResult;
    linearize::Settings settings{
        .tolerance = tolerance, .blend_tolerance = tolerance, .compare_methods = true};
    settings.kinematics.geometry.offset = offset;
    const linearize::Result result =
        linearize::linearize(io::read_bytes(path, gcode::max_program_bytes), path.filename(), settings);
    io::write_atomic(folder_ / (path.stem().string() + "-joints.ngc"), result.text);
    add_linearization(page.heading(title), result, settings);
    return Summary()
        .text("program", path.filename())
        .error("deviation_before", result.worst(&BlockResult::before).before)
        .error("after", result.worst(&BlockResult::after).after)
        .count("blocks_before", result.blocks.size())
        .count("blocks_after", result.feed_blocks)
        .count("by_bisection",
               result.methods[static_cast<std::size_t>(linearize::Method::bisect)].feed_blocks);
  }

  Path folder_ = "trammel-demo";
};

const Register<DemoLinearize> demo_linearize_command{"demo linearize",
                                                     "Linearize a block beside the pole, and an impeller"};

}  // namespace
}  // namespace trammel::cli
