#include "cli/command.h"
#include "cli/thermal_session.h"
#include "cli/thermal_summary.h"
#include "model/machine_file.h"
#include "thermal/sensor_fit.h"

namespace trammel::cli {
namespace {

class ThermalFit : public Command {
  void declare(Options& options) override {
    add_history_option(options, history_);
    options.add("--load", load_, "Put the coefficients in force, on top of the table that is");
    options.add("-o,--output", output_, "Write them as a table").output().shown_as("machine.toml");
    options.add("--model", model_, "The geometric table for -o to build on").input();
  }

  int run(Context& context) override {
    if (!model_.empty() && output_.empty()) {
      throw UsageError("--model needs -o");
    }
    const thermal::SensorFit fit = thermal::fit_sensors(thermal::read_history(history_file(history_)));
    context.warn(fit.warnings);
    if (!output_.empty()) {
      model::MachineModel machine = model_.empty() ? model::MachineModel{} : model::read_machine(model_);
      machine.thermal = {fit.layer};
      model::write_machine(output_, machine);
    }
    if (load_) {
      load_thermal_layer({fit.layer});
    } else if (output_.empty()) {
      context.note("Nothing was changed. Give --load to put these coefficients in force.");
    }
    Summary summary;
    summary.count("intervals", fit.intervals)
        .error("change_between_refreshes", fit.change)
        .error("left_by_sensors", fit.left);
    for (std::size_t input = 0; input < rt::max_sensors; ++input) {
      if (const rt::SensorTerms& sensor = fit.layer.sensors[input]; sensor.used()) {
        summary.group(fmt::format("temperature_{}_per_kelvin", input), thermal_summary(sensor.per_kelvin));
      }
    }
    context.print(summary);
    return 0;
  }

  Path history_;
  bool load_ = false;
  Path output_;
  Path model_;
};

const Register<ThermalFit> thermal_fit_command{"thermal fit",
                                               "Learn from the history how temperatures drive the terms"};

}  // namespace
}  // namespace trammel::cli
