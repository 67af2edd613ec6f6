#include "cli/command.h"
#include "cli/stock_options.h"
#include "deflection/report.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::cli {
namespace {

class DeflectApply : public Command {
  void declare(Options& options) override {
    options.add("IN", input_, "The finishing program").required().input();
    options.add("-o,--output", output_, "The corrected program").required().output();
    options.add("--model", model_, "From `trammel deflect fit`").required().input();
    stock_.declare(options, false);
    options.add("--roughing", roughing_, "A program that cuts the stock first; may repeat").input();
    options.add("--allowance", options_.allowance, "Material on every wall, in place of --stock or within it")
        .length()
        .positive();
    options
        .add("--side", side_,
             "Of the path on which the allowance lies. By default as G41/G42 or the lead-in shows.")
        .one_of({"left", "right"});
    options.add("--correct", options_.tool,
                "The tool to correct. By default the last one of the model's diameter.");
    options.add("--tolerance", tolerance_, "T for ±T, or LOWER,UPPER, in material left. By default ±0.05 mm.")
        .length();
    options
        .add("--max-shift", options_.max_shift,
             "The most that the path may move. By default an eighth of the diameter.")
        .length()
        .positive();
    options.report(report_);
  }

  int run(Context& context) override {
    settle_options(context.units());
    const deflection::Model model =
        deflection::parse_model(io::read_bytes(model_, io::max_text_bytes), model_.string());
    for (const Path& path : roughing_) {
      options_.roughing.push_back(read(path, context.units()));
    }
    const deflection::Job job = read(input_, context.units());
    const deflection::Correction correction = deflection::correct(job, model, options_);
    io::write_atomic(output_, correction.text);
    if (!report_.empty()) {
      report::Page page("Deflection correction", input_.filename().string());
      deflection::add_correction(page, correction);
      page.write(report_);
    }
    for (const std::string& note : correction.notes) {
      context.note(note);
    }
    context.warn(correction.warnings);
    context.print(Summary()
                      .text("tool", stock::describe(*job.tools.find(correction.tool)))
                      .length("wall_length", correction.wall_length)
                      .length("greatest_radial_depth", correction.deepest_cut)
                      .error("largest_shift", correction.largest_shift)
                      .error("widest_band", correction.widest_band)
                      .flag("band_fits_tolerance", correction.widest_band <= options_.upper - options_.lower)
                      .count("moves_before", correction.moves_before)
                      .count("moves_after", correction.moves_after)
                      .count("warnings", correction.warnings.size())
                      .text("output", output_.string()));
    return 0;
  }

  void settle_options(io::Units units) {
    options_.setup = stock_.setup(units, {output_, report_});
    if (options_.setup.stock.empty() && options_.allowance == 0) {
      throw UsageError("state the material with --stock or --allowance");
    }
    if (!side_.empty() && options_.allowance == 0) {
      throw UsageError("--side goes with --allowance; the stock shows the side by itself");
    }
    options_.side = side_.empty() ? 0 : (side_ == "left" ? 1 : -1);
    if (!tolerance_.empty()) {
      options_.lower = tolerance_.size() == 1 ? -tolerance_[0] : tolerance_[0];
      options_.upper = tolerance_.back();
    }
    if (tolerance_.size() > 2 || options_.lower >= options_.upper) {
      throw UsageError("--tolerance needs one number greater than 0, or LOWER,UPPER");
    }
  }

  [[nodiscard]] deflection::Job read(const Path& path, io::Units units) const {
    gcode::Program program = stock_.read(path, units);
    stock::Tools tools = stock::find_cutters(program, stock_.cutters(units));
    return {std::move(program), std::move(tools)};
  }

  Path input_;
  Path output_;
  Path model_;
  Path report_;
  std::vector<Path> roughing_;
  StockOptions stock_;
  std::string side_;
  std::vector<double> tolerance_;
  deflection::Options options_;
};

const Register<DeflectApply> deflect_apply_command{"deflect apply",
                                                   "Correct a finishing program for the tool's deflection"};

}  // namespace
}  // namespace trammel::cli
