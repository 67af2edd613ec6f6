#include "interchange/iso230.h"

#include "cli/runs_options.h"
#include "io/text.h"

namespace trammel::cli {
namespace {

class Iso230Command : public Command {
  void declare(Options& options) override {
    options.add("RUNS", runs_, "CSV with target,direction,run,deviation, or a Renishaw .rtl")
        .required()
        .input();
    reading_.declare(options);
    options.report(report_);
  }

  int run(Context& context) override {
    const interchange::Iso230 figures = interchange::iso230(
        interchange::parse_runs(io::read_text(runs_), runs_.string(), reading_.reading(context)));
    context.warn(figures.warnings);
    if (!report_.empty()) {
      report::Page page("Positioning to ISO 230-2", runs_.filename().string());
      interchange::add_iso230(page, figures);
      page.write(report_);
    }
    const auto one_way = [](const interchange::DirectionFigures& way) {
      return Summary().error("A", way.accuracy).error("E", way.systematic).error("R", way.repeatability);
    };
    context.print(Summary()
                      .count("targets", figures.targets.size())
                      .error("A", figures.accuracy)
                      .error("B", figures.reversal)
                      .error("E", figures.systematic)
                      .error("M", figures.mean_range)
                      .error("R", figures.repeatability)
                      .error("mean_reversal", figures.mean_reversal)
                      .group("forward", one_way(figures.forward))
                      .group("reverse", one_way(figures.reverse)));
    return 0;
  }

  Path runs_;
  Path report_;
  RunsOptions reading_;
};

const Register<Iso230Command> iso230_command{"iso230", "Give an axis's positioning figures to ISO 230-2"};

}  // namespace
}  // namespace trammel::cli
