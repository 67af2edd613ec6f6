#include <algorithm>

#include "cli/command.h"
#include "cli/machine_facts.h"
#include "cli/probing_options.h"
#include "cli/thermal_session.h"
#include "cycles/run.h"
#include "io/file.h"
#include "io/text.h"
#include "model/machine_file.h"
#include "thermal/plans.h"
#include "thermal/survey.h"

namespace trammel::cli {
namespace {

// The whole procedure, or one of its three methods.
class ThermalSurvey : public Command {
 public:
  explicit ThermalSurvey(std::optional<thermal::Method> method = {}) : method_(method) {}

 private:
  void declare(Options& options) override {
    add_fixture_option(options, fixture_);
    options.add("-o,--output", output_, "Survey file for the readings; other bodies in it stay").output();
    options.add("--cold", cold_, "Survey of the cold machine, to compare with").input();
    options.add("--model", model_, "Write what was found as a table for `trammel load`")
        .output()
        .shown_as("machine.toml");
    if (!method_ || *method_ == thermal::Method::Squareness) {
      options.add("--plane", plane_, "Only this plane's square").one_of({"XY", "YZ", "ZX"});
    }
    options.add("--no-probing", no_probing_, "Only evaluate the readings that the survey file has");
    probing_.declare(options);
  }

  int run(Context& context) override {
    if (output_.empty() && (no_probing_ || (cold_.empty() && method_ != thermal::Method::Squareness))) {
      throw UsageError(no_probing_
                           ? "--no-probing needs the survey file, given with -o"
                           : "drift and expansion are changes. Probe the cold machine with -o cold.toml, and "
                             "the warm one with --cold cold.toml");
    }
    const ThermalFiles files = ThermalFiles::of(fixture_);
    const thermal::Fixture fixture = thermal::read_fixture(files.fixture);
    const thermal::Survey cold = cold_.empty() ? thermal::Survey{} : thermal::read_survey(cold_);
    thermal::Survey survey =
        no_probing_ || std::filesystem::exists(output_) ? thermal::read_survey(output_) : thermal::Survey{};
    if (!no_probing_) {
      probe(context, files, fixture, cold, survey);
    }
    const thermal::Findings findings = thermal::evaluate(fixture, survey, cold);
    Summary summary = summary_of(findings);
    if (!output_.empty()) {
      summary.text("survey", output_.string());
    }
    if (!model_.empty()) {
      write_model(findings);
      summary.text("model", model_.string());
    }
    context.print(summary);
    return 0;
  }

  [[nodiscard]] bool wanted(const thermal::SurveyCycle& cycle) const {
    const bool other_plane = cycle.method == thermal::Method::Squareness && !plane_.empty() &&
                             !cycle.body.ends_with(io::lower(plane_));
    return method_.value_or(cycle.method) == cycle.method && !other_plane;
  }

  // Each body is saved as it is finished, so an abort loses only the one under way.
  void probe(const Context& context, const ThermalFiles& files, const thermal::Fixture& fixture,
             const thermal::Survey& cold, thermal::Survey& survey) const {
    machine::Controller controller;
    const machine::Status status = controller.status();
    std::vector<thermal::SurveyCycle> all = thermal::survey_cycles(fixture, probing_.settings(&status));
    std::erase_if(all, [this](const thermal::SurveyCycle& cycle) { return !wanted(cycle); });
    if (all.empty()) {
      io::fail_at({files.fixture.string()},
                  "there is nothing here to probe for this. Squareness needs [[squares]], drift "
                  "a [block], and expansion [columns]");
    }
    for (const thermal::SurveyCycle& cycle : all) {
      if (!cold_.empty() && cycle.method != thermal::Method::Squareness && !cold.contains(cycle.body)) {
        io::fail_at({cold_.string()}, "there are no readings of the {} to compare with", cycle.plan.title);
      }
    }
    for (const thermal::SurveyCycle& cycle : all) {
      context.note("Probing " + cycle.plan.title);
      survey[cycle.body] =
          thermal::readings_from(cycles::run(controller, cycle.plan, {files.cycle()}), cycle.plan);
      warn_of_partial_corrections(controller, context);
      if (!output_.empty()) {
        io::write_atomic(output_, thermal::format_survey(survey));
      }
    }
  }

  void write_model(const thermal::Findings& findings) const {
    if (std::ranges::none_of(findings.terms, [](const auto& term) { return term.has_value(); })) {
      io::fail("these readings show no term by themselves, so {} was not written. Give --cold",
               model_.string());
    }
    model::MachineModel model = thermal::machine_from(findings);
    record_identity(model, {});
    model::write_machine(model_, model);
  }

  static Summary summary_of(const thermal::Findings& findings) {
    std::vector<Summary> rows;
    for (std::size_t term = 0; term < findings.terms.size(); ++term) {
      if (const std::optional<thermal::Estimate>& seen = findings.terms[term]) {
        const double scale = thermal::shown_scale(term);
        rows.push_back(Summary()
                           .text("term", thermal::term_names[term])
                           .number("value", seen->value * scale, 1)
                           .number("uncertainty", seen->uncertainty * scale, 1)
                           .text("unit", thermal::shown_unit(term)));
      }
    }
    Summary summary;
    if (!rows.empty()) {
      summary.table("terms", rows);
    }
    if (findings.terms[0]) {
      summary.point("drift_at", findings.origin);
    }
    return summary;
  }

  std::optional<thermal::Method> method_;
  Path fixture_;
  Path output_;
  Path cold_;
  Path model_;
  std::string plane_;
  bool no_probing_ = false;
  ProbingOptions probing_{thermal::usual_settings};
};

template <thermal::Method method>
struct ThermalMethod : ThermalSurvey {
  ThermalMethod() : ThermalSurvey(method) {}
};

const Register<ThermalSurvey> thermal_survey_command{"thermal survey",
                                                     "Measure squareness, drift and expansion in one go"};
const Register<ThermalMethod<thermal::Method::Squareness>> thermal_squareness_command{
    "thermal squareness", "Measure squareness with a square"};
const Register<ThermalMethod<thermal::Method::Drift>> thermal_drift_command{
    "thermal drift", "Measure the drift of the origin with a block"};
const Register<ThermalMethod<thermal::Method::Expansion>> thermal_expansion_command{
    "thermal expansion", "Measure the expansion of the axes with two columns"};

}  // namespace
}  // namespace trammel::cli
