#include "cli/turn_options.h"
#include "io/file.h"
#include "io/text.h"
#include "turning/report.h"
#include "turning/run.h"

namespace trammel::cli {
namespace {

class TurnScan : public Command {
  void declare(Options& options) override {
    options.add("PROGRAM", program_, "From `trammel turn plan`").required().input();
    options.add("-o,--output", output_, "CSV of z,diameter_error").required().output();
    options.add("--instance", instance_, "Of gaugescan");
    options.report(report_);
  }

  int run(Context& context) override {
    const turning::ScanProgram program =
        turning::read_scan_program(io::read_text(program_), program_.string());
    machine::Controller controller;
    const turning::Measured measured = turning::run_scan(
        controller, program_, program, instance_, [&](double done) { context.progress("Scanning", done); });
    io::write_atomic(output_, turning::scan_csv(measured.scan, context.units()));
    context.warn(measured.notes);
    if (!report_.empty()) {
      report::Page("Scan of a turned part", program_.string())
          .warnings(measured.notes)
          .figure(turning::draw_plan({}, program.plan))
          .figure(turning::draw_errors(
              "Measured minus nominal",
              {turning::error_series("scanned", measured.scan.points, report::Colour::Before)}))
          .write(report_);
    }
    context.print(scan_summary(measured).text("scan", output_.string()));
    return 0;
  }

  Path program_;
  Path output_;
  Path report_;
  std::string instance_ = "gaugescan.0";
};

const Register<TurnScan> turn_scan_command{"turn scan",
                                           "Run a scan program, and write the errors of diameter"};

}  // namespace
}  // namespace trammel::cli
