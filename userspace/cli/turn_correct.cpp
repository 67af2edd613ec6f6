#include "cli/turn_options.h"
#include "io/file.h"
#include "turning/report.h"
#include "turning/subroutine.h"

namespace trammel::cli {
namespace {

class TurnCorrect : public Command {
  void declare(Options& options) override {
    finishing_.declare(options, "The finishing program", "--tool");
    options.add("--scan", scan_, "CSV with z,diameter_error: measured minus nominal").required().input();
    options.add("-o,--output", output_, "The corrected program").required().output();
    options.add("--tolerance", options_.tolerance, "Of diameter, between the path and the filtered error")
        .length()
        .between(0.0001, 1);
    options.add("--step", options_.step, "Correct in whole steps of diameter instead")
        .length()
        .between(0.0001, 1);
    options.add("--cutoff", options_.cutoff, "Waves shorter than this along Z are chatter")
        .length()
        .between(0.5, 1000);
    options.add("--max-correction", options_.max_correction, "Of diameter; a larger one is refused")
        .length()
        .between(0.0001, 10);
    options.add("--allowance", options_.allowance, "On each side when scanned, if the scan does not say")
        .length()
        .between(0, 20);
    options.add("--subroutine", options_.expand_cycles, "Write a subroutine, named as the output file is");
    options.report(report_);
  }

  int run(Context& context) override {
    const turning::Scan scan =
        turning::read_scan(io::Csv::read(scan_, turning::scan_columns, context.units()));
    const gcode::Program program = finishing_.read(context);
    options_.choice = finishing_.choice();
    const turning::Corrected corrected = turning::correct_finishing(program, scan, options_);
    io::write_atomic(output_,
                     options_.expand_cycles
                         ? turning::as_subroutine(corrected.text, output_.stem().string(), program.name)
                         : corrected.text);
    context.warn(corrected.notes);
    if (!report_.empty()) {
      report::Page page("Corrected finishing pass", program.name);
      page.key_figures({{"Largest correction", report::microns(corrected.largest_correction)},
                        {"Added blocks", std::to_string(corrected.added_blocks)},
                        {"Ripple, not corrected", "± " + report::microns(corrected.error.ripple)}})
          .warnings(corrected.notes)
          .figure(turning::draw_scanned_profile(corrected.outline, corrected.side, scan));
      turning::add_correction(page, scan, corrected);
      page.write(report_);
    }
    context.print(correction_summary(scan, corrected).text("program", output_.string()));
    return 0;
  }

  FinishingOptions finishing_;
  turning::CorrectOptions options_;
  Path scan_;
  Path output_;
  Path report_;
};

const Register<TurnCorrect> turn_correct_command{"turn correct",
                                                 "Take a scanned error out of a finishing pass"};

}  // namespace
}  // namespace trammel::cli
