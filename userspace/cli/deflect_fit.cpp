#include "cli/command.h"
#include "deflection/report.h"
#include "io/file.h"

namespace trammel::cli {
namespace {

class DeflectFit : public Command {
  void declare(Options& options) override {
    options
        .add(
            "SPECIMEN", inputs_,
            "CSV files with radial_depth,z,error, and perhaps feed, axial_depth, direction, diameter and rpm")
        .required()
        .input();
    options.add("-o,--output", output_, "The model, such as tool.toml").required().output();
    options
        .add("--diameter", diameter_, "Of the tool. This and the next four flags stand for a missing column.")
        .length()
        .positive();
    options.add("--rpm", rpm_, "Spindle speed").positive();
    options.add("--feed", stated_.feed, "Feed of the cut").length().positive();
    options.add("--axial-depth", stated_.axial_depth, "Height of the wall").length().positive();
    options.add("--direction", direction_, "Milling direction")
        .one_of({"down", "up", "climb", "conventional"});
    options.report(report_);
  }

  int run(Context& context) override {
    deflection::Specimens specimens{.diameter = diameter_, .rpm = rpm_};
    for (const Path& input : inputs_) {
      deflection::add_measurements(specimens,
                                   io::Csv::read(input, {"radial_depth", "z", "error"}, context.units()));
    }
    for (deflection::Measurement& touch : specimens.measurements) {
      deflection::Conditions& own = touch.conditions;
      own.feed = own.feed > 0 ? own.feed : stated_.feed;
      own.axial_depth = own.axial_depth > 0 ? own.axial_depth : stated_.axial_depth;
      if (touch.direction == deflection::Direction::unknown) {
        touch.direction = deflection::parse_direction(direction_).value_or(touch.direction);
      }
    }
    const deflection::Fit fit = deflection::fit_model(specimens);
    io::write_atomic(output_, deflection::to_toml(fit.model));
    if (!report_.empty()) {
      report::Page page("Deflection model", inputs_[0].filename().string());
      deflection::add_fit(page, fit);
      page.write(report_);
    }
    context.warn(fit.warnings);
    context.print(
        summarise(fit).count("touches", specimens.measurements.size()).text("model", output_.string()));
    return 0;
  }

  static Summary summarise(const deflection::Fit& fit) {
    double centre_error = 0;
    double width_error = 0;
    std::vector<Summary> ranges;
    for (const deflection::DirectionModel& milling : fit.model.directions) {
      centre_error = std::max(centre_error, milling.centre.validation_rms);
      width_error = std::max(width_error, milling.width.validation_rms);
      std::string inputs = "radial depth";
      inputs += milling.low.feed < milling.high.feed ? ", feed" : "";
      inputs += milling.low.axial_depth < milling.high.axial_depth ? ", axial depth" : "";
      ranges.push_back(Summary()
                           .text("direction", std::string(deflection::name_of(milling.direction)))
                           .text("inputs", inputs)
                           .length("least_depth", milling.low.radial_depth)
                           .length("greatest_depth", milling.high.radial_depth));
    }
    deflection::Band largest;
    for (const deflection::MeasuredBand& measured : fit.bands) {
      largest.centre =
          std::abs(measured.band.centre) > std::abs(largest.centre) ? measured.band.centre : largest.centre;
      largest.width = std::max(largest.width, measured.band.width);
    }
    return Summary()
        .table("trained", ranges)
        .error("largest_centre", largest.centre)
        .error("largest_width", largest.width)
        .group("cross_validated_error", Summary()
                                            .error("centre_rms", centre_error)
                                            .error("centre_worst", fit.worst_validation_error)
                                            .error("width_rms", width_error))
        .count("bands", fit.bands.size());
  }

  std::vector<Path> inputs_;
  Path output_;
  Path report_;
  double diameter_ = 0;
  double rpm_ = 0;
  deflection::Conditions stated_;
  std::string direction_;
};

const Register<DeflectFit> deflect_fit_command{"deflect fit",
                                               "Learn a tool's deflection from a probed specimen"};

}  // namespace
}  // namespace trammel::cli
