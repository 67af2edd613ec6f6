#include <fmt/core.h>

#include "cli/command.h"
#include "interchange/comp_file.h"
#include "interchange/curves.h"
#include "io/error.h"
#include "io/file.h"
#include "model/machine_file.h"

namespace trammel::cli {
namespace {

class Export : public Command {
  void declare(Options& options) override {
    options.add("MODEL", model_, "A machine.toml").required().input();
    options.add("--axis", axis_, "Whose positioning error to write").required().one_of({"X", "Y", "Z"});
    options.add("-o,--output", output_, "The COMP_FILE to write, in --units").required().output();
    options.add("--comp-type", type_, "COMP_FILE_TYPE: 0 for actual positions, 1 for trims").between(0, 1);
    options
        .add("--at", at_, "A G53 point on the line where it is to be right; by default the model's reference")
        .length();
  }

  int run(Context& context) override {
    const model::MachineModel model = model::read_machine(model_);
    const auto axis = static_cast<std::size_t>(axis_[0] - 'X');
    if (!model.machine.units.empty() && model.machine.units != io::unit_name(context.units())) {
      io::fail_at({model_.string()},
                  "the table is for a machine configured in {0}, and a COMP_FILE is in its "
                  "machine's units. Pass --units {0}.",
                  model.machine.units);
    }
    model::Curve error = interchange::error_along(model, axis, at_.value_or(model.geometry.reference));
    if (error.positions.empty()) {
      io::fail_at({model_.string()},
                  "the table spans no length of {}: it has neither a curve along that axis nor a "
                  "[measured] box",
                  axis_);
    }
    const double change = interchange::thin(error, interchange::max_comp_rows);
    io::write_atomic(output_, interchange::format_comp_file(error, static_cast<interchange::CompType>(type_),
                                                            context.units()));
    context.note(fmt::format(
        "Put the two INI lines in the section of each joint of {}. The file then takes the place of "
        "BACKLASH. Do not load this table into volcomp as well.",
        axis_));
    context.print(Summary()
                      .count("rows", error.positions.size())
                      .length("from", error.positions.front())
                      .length("to", error.positions.back())
                      .error("lost_by_thinning", change)
                      .texts("ini", {"COMP_FILE = " + std::filesystem::absolute(output_).string(),
                                     fmt::format("COMP_FILE_TYPE = {}", type_)}));
    return 0;
  }

  Path model_;
  Path output_;
  std::string axis_;
  int type_ = 0;
  std::optional<Vec3> at_;
};

const Register<Export> export_command{"export", "Write an axis's positioning error as a LinuxCNC COMP_FILE"};

}  // namespace
}  // namespace trammel::cli
