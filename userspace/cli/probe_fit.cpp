#include "cli/probe_options.h"
#include "io/file.h"
#include "io/text.h"
#include "probe/report.h"

namespace trammel::cli {
namespace {

class ProbeFit : public Command {
  void declare(Options& options) override {
    options.add("TOUCHES", touches_, "CSV with x,y,z,dx,dy,dz and, if known, feed and angle")
        .required()
        .input();
    gauge_.declare(options);
    options.add("-o,--output", output_, "The map to write").output();
    options.add("--tool", model_.tool, "The probe's tool number").between(0, 1e9);
    options.add("--releases", releases_, "The same from G38.4 moves, to correct those too").input();
    options.add("--servo-period", servo_period_, "Of the machine that logged them, in ms").between(0, 100);
    options.add("--max-scatter", options_.max_scatter, "Refuse touches that scatter more")
        .length()
        .positive();
    options.report(report_);
  }

  int run(Context& context) override {
    options_.gauge = model_.gauge = gauge_.gauge();
    options_.servo_period = servo_period_ / 1000;
    const probe::Fit trips = fit_file(touches_, context);
    model_.trip = trips.edge;
    Summary summary = summary_of(trips);
    if (!releases_.empty()) {
      options_.release = true;
      const probe::Fit releases = fit_file(releases_, context);
      model_.release = releases.edge;
      summary.group("release", summary_of(releases));
    }
    io::write_atomic(output_, probe::format_model(model_));
    if (!report_.empty()) {
      probe::fit_report(trips, model_.gauge).write(report_);
    }
    context.print(summary.text("map", output_.string()));
    return 0;
  }

  [[nodiscard]] probe::Fit fit_file(const Path& path, const Context& context) const {
    probe::Fit fit = probe::fit_map(
        probe::parse_touches(io::read_bytes(path, io::max_text_bytes), path.string(), context.units()),
        options_);
    context.warn(fit.warnings);
    return fit;
  }

  Path touches_;
  Path releases_;
  Path output_ = "probe.toml";
  Path report_;
  GaugeOptions gauge_;
  probe::FitOptions options_;
  probe::Model model_;
  double servo_period_ = 1;
};

const Register<ProbeFit> probe_fit_command{"probe fit",
                                           "Fit a map of pre-travel to touches on a sphere or in a ring"};

}  // namespace
}  // namespace trammel::cli
