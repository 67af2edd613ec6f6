#include "interchange/import.h"

#include "cli/machine_facts.h"
#include "cli/runs_options.h"
#include "identify/identify.h"
#include "identify/report.h"
#include "interchange/merge.h"
#include "io/file.h"
#include "io/text.h"
#include "model/machine_file.h"

namespace trammel::cli {
namespace {

class Import : public Command {
  void declare(Options& options) override {
    options.add("FILE", files_, "CSV, Renishaw .rtl or COMP_FILE; X=FILE names its axis").required();
    options.add("-o,--output", output_, "The machine.toml to write").required().output();
    options.add("--axis", axis_, "Of the files that do not name theirs").one_of({"X", "Y", "Z"});
    options.add("--comp-type", comp_type_, "COMP_FILE_TYPE: 0 for actual positions, 1 for trims")
        .between(0, 1);
    options.add("--shift", shift_, "Added to the files' positions to give machine coordinates").length();
    options.add("--at", at_, "A G53 point on the lines along which the errors were measured").length();
    options.add("--into", base_, "A machine.toml to merge with; the files' terms replace its own").input();
    options.add("--add", add_, "With --into: add instead, as one was measured with the other corrected");
    options.add("--chain", chain_, "Without --into: the axes from the work to the tool").shown_as("AXES");
    reading_.declare(options);
    add_identity_option(options, ini_);
    options.report(report_);
  }

  int run(Context& context) override {
    const model::MachineModel base = starting_model();
    interchange::Imported imported;
    for (const std::string& word : files_) {
      read(context, word, imported);
    }
    context.warn(imported.warnings);
    model::MachineModel model =
        add_ ? interchange::sum(base, imported.terms) : interchange::merge(base, imported.terms, at_);
    record_identity(model, ini_);
    model::write_machine(output_, model);
    if (!report_.empty()) {
      report::Page page("Volumetric error", output_.filename().string());
      identify::add_model(page, model);
      page.write(report_);
    }
    std::vector<rt::Term> overlap = interchange::terms_in(imported.terms);
    Summary summary;
    summary.texts("imported", identify::term_names(overlap));
    std::erase_if(overlap, [&](rt::Term term) { return base.source(term) == model::Source::Unseen; });
    if (!base_.empty()) {
      summary.texts(add_ ? "added_to" : "replaced", identify::term_names(overlap));
    }
    context.print(
        summary.error("largest_error", model::largest_error(model)).text("model", output_.string()));
    return 0;
  }

  [[nodiscard]] model::MachineModel starting_model() const {
    if (base_.empty() ? add_ : !chain_.empty() || (add_ && at_)) {
      throw UsageError("--add goes with --into and not with --at, and --chain does not go with --into");
    }
    if (!base_.empty()) {
      return model::read_machine(base_);
    }
    const std::optional<rt::Chain> chain = rt::parse_chain(chain_.empty() ? "XYZ" : chain_);
    if (!chain) {
      throw UsageError("--chain must name each of X, Y and Z at most once, such as YXZ");
    }
    model::MachineModel model;
    model.geometry = {*chain, at_.value_or(Vec3{})};
    return model;
  }

  void read(const Context& context, const std::string& word, interchange::Imported& into) const {
    const auto axis_named = [](std::string_view letter) {
      const std::size_t axis = std::string_view("XYZ").find(io::upper(letter));
      return letter.size() == 1 && axis != std::string_view::npos ? std::optional(axis) : std::nullopt;
    };
    const std::optional<std::size_t> own = word.find('=') == 1 ? axis_named(word.substr(0, 1)) : std::nullopt;
    const Path path = own ? word.substr(2) : word;
    if (io::same_file(path, output_) || (!report_.empty() && io::same_file(path, report_))) {
      io::fail_at({path.string()}, "writing the result would replace this input. Name another output.");
    }
    interchange::ImportOptions options{reading_.reading(context), own ? own : axis_named(axis_), {}, shift_};
    if (comp_type_) {
      options.comp_type = static_cast<interchange::CompType>(*comp_type_);
    }
    interchange::import_file(io::read_bytes(path, io::max_text_bytes), path.string(), options, into);
  }

  std::vector<std::string> files_;
  Path output_;
  Path ini_;
  Path base_;
  Path report_;
  std::string axis_;
  std::string chain_;
  std::optional<int> comp_type_;
  std::optional<Vec3> at_;
  double shift_ = 0;
  bool add_ = false;
  RunsOptions reading_;
};

const Register<Import> import_command{
    "import", "Make or amend a table from laser runs, a COMP_FILE or a CSV of errors"};

}  // namespace
}  // namespace trammel::cli
