#include "cli/table_components.h"

namespace trammel::cli {
namespace {

class ShowStatus : public Command {
  void declare(Options& options) override { add_instance_option(options, instance_); }

  int run(Context& context) override {
    const std::vector<TableInstance> instances = running_instances(instance_);
    const machine::HalClient hal;
    Summary all;
    for (const TableInstance& instance : instances) {
      const machine::TableState state = machine::table_state(instance.kind(), instance.name);
      if (!state.running) {
        context.warn(instance.name + " is in no running thread. Add its functions with addf");
      }
      if (state.in_force != state.current.id) {
        context.warn(
            "the stored table of " + instance.name +
            " is not in force. Run `trammel load --restore`, and add that to a HAL file with loadusr -w");
      }
      Summary summary = describe(state);
      instance.component->status(hal, instance.name, summary);
      all.group(instance.name, summary.text("store", state.store.string()));
    }
    context.print(all);
    return 0;
  }

  std::string instance_;
};

const Register<ShowStatus> status_command{"status", "Show the compensation in force"};

}  // namespace
}  // namespace trammel::cli
