#include <algorithm>

#include "cli/command.h"
#include "cli/machine_facts.h"
#include "identify/identify.h"
#include "identify/report.h"
#include "io/file.h"
#include "model/machine_file.h"

namespace trammel::cli {
namespace {

class IdentifyPoints : public Command {
  void declare(Options& options) override {
    options.add("READINGS", readings_, "CSV with pose,feature,x,y,z in uncompensated machine coordinates")
        .required()
        .input();
    options.add("--artifact", certificate_, "The certificate: CSV with feature,x,y,z").input();
    options.add("--lengths", lengths_, "Instead of a certificate: CSV with feature_a,feature_b,length")
        .input();
    options.add("-o,--output", output_, "The machine.toml to write").required().output();
    options
        .add("--chain", chain_, "The axes from the work to the tool, such as YXZ; by default the likeliest")
        .shown_as("AXES");
    options.add("--drop", options_.drop, "Leave out FEATURE, or POSE:FEATURE; may repeat").shown_as("NAME");
    options.add("--keep-outliers", options_.keep_outliers, "Fit outliers with the rest, and only warn");
    options.add("--expansion", expansion_, "The artifact's expansion in ppm per kelvin; steel has 11.5")
        .between(-5, 200);
    options
        .add("--temperature", temperature_,
             "The artifact's temperature in \u00B0C, for readings that state none")
        .between(-20, 60);
    options.add("--certified-at", certified_at_, "The temperature in \u00B0C at which its sizes hold")
        .between(-20, 60);
    options.add("--save-artifact", found_, "Write the artifact as found, as a certificate").output();
    add_identity_option(options, ini_);
    options.report(report_);
  }

  int run(Context& context) override {
    check_flags();
    std::vector<identify::Reading> readings = identify::read_readings(readings_, context.units());
    for (identify::Reading& reading : readings) {
      reading.temperature = reading.temperature ? reading.temperature : temperature_;
    }
    identify::Artifact artifact{.expansion = expansion_ * 1e-6, .certified_temperature = certified_at_};
    if (lengths_.empty()) {
      artifact.certificate = identify::read_certificate(certificate_, context.units());
    } else {
      artifact.lengths = identify::read_lengths(lengths_, context.units());
    }
    identify::Identification result = identify::identify(readings, artifact, options_);
    record_identity(result.model, ini_);
    context.warn(result.warnings);
    model::write_machine(output_, result.model);
    if (!found_.empty()) {
      io::write_atomic(found_, identify::format_certificate(result.artifact, context.units()));
    }
    if (!report_.empty()) {
      report::Page page("Volumetric error", "Identified from " + readings_.filename().string());
      identify::add_identification(page, result);
      page.write(report_);
    }
    context.print(summary_of(result));
    return 0;
  }

  void check_flags() {
    if (certificate_.empty() == lengths_.empty()) {
      throw UsageError("give either --artifact with a certificate, or --lengths with a few known distances");
    }
    options_.chain = rt::parse_chain(chain_);
    if (!chain_.empty() && !options_.chain) {
      throw UsageError("--chain must name each of X, Y and Z at most once, such as YXZ");
    }
    if (expansion_ != 0 && std::abs(expansion_) < 1e-3) {
      throw UsageError("--expansion is in ppm per kelvin: give 11.5 for steel, not 11.5e-6");
    }
  }

  [[nodiscard]] Summary summary_of(const identify::Identification& result) const {
    double before = 0;
    double after = 0;
    for (const identify::Residual& residual : result.residuals) {
      before = std::max(before, norm(residual.before));
      after = std::max(after, norm(residual.after));
    }
    Summary summary;
    summary.count("readings", result.residuals.size()).count("poses", result.poses);
    summary.text("chain", model::chain_name(result.model.geometry.chain));
    summary.number("parameters_supported", result.effective_parameters, 1);
    summary.error("worst_residual_before", before).error("worst_residual_after", after);
    summary.error("noise", result.noise).error("length_uncertainty", result.uncertainty);
    summary.texts("unseen", identify::term_names(result.unseen));
    summary.texts("confounded", identify::term_names(result.confounded));
    summary.text("model", output_.string());
    return summary;
  }

  Path readings_;
  Path certificate_;
  Path lengths_;
  Path output_;
  Path ini_;
  Path found_;
  Path report_;
  std::string chain_;
  double expansion_ = 0;
  std::optional<double> temperature_;
  double certified_at_ = 20;
  identify::Options options_;
};

const Register<IdentifyPoints> identify_points_command{"identify points",
                                                       "Fit the machine's errors to readings of an artifact"};

}  // namespace
}  // namespace trammel::cli
