#include <cmath>

#include "cli/command.h"
#include "cli/thermal_summary.h"
#include "identify/report.h"
#include "identify/term_figures.h"
#include "model/machine_file.h"

namespace trammel::cli {
namespace {

class ModelShow : public Command {
  void declare(Options& options) override {
    options.add("MODEL", model_, "A machine.toml").required().input();
    options.report(report_);
  }

  int run(Context& context) override {
    const model::MachineModel model = model::read_machine(model_);
    Summary summary;
    if (!model.machine.name.empty()) {
      summary.text("machine", model.machine.name);
    }
    summary.text("chain", model::chain_name(model.geometry.chain));
    summary.point("from", model::extent(model).low).point("to", model::extent(model).high);
    summary.error("largest_error", model::largest_error(model));
    std::vector<Summary> rows;
    std::vector<rt::Term> unseen;
    for (const identify::TermFigure& figure : identify::term_figures(model)) {
      if (figure.source == model::Source::Unseen) {
        unseen.push_back(figure.term);
        continue;
      }
      Summary& row = rows.emplace_back();
      row.text("term", std::string(rt::term_name(figure.term))).text("meaning", figure.meaning);
      row.number("value_or_range", figure.value, 2)
          .number("uncertainty", figure.uncertainty > 0 ? figure.uncertainty : NAN, 2);
      row.text("unit", figure.unit).text("source", model::source_name(figure.source));
    }
    summary.texts("unseen", identify::term_names(unseen)).table("terms", std::move(rows));
    if (model.thermal) {
      summary.group("thermal", thermal_summary(model.thermal->terms));
    }
    if (!report_.empty()) {
      report::Page page("Volumetric error", model_.filename().string());
      identify::add_model(page, model);
      page.write(report_);
    }
    context.print(summary);
    return 0;
  }

  Path model_;
  Path report_;
};

const Register<ModelShow> model_show_command{"model show", "List a model's terms and their uncertainties"};

}  // namespace
}  // namespace trammel::cli
