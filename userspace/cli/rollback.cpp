#include <algorithm>

#include "cli/table_components.h"

namespace trammel::cli {
namespace {

class Rollback : public Command {
  void declare(Options& options) override { add_instance_option(options, instance_); }

  int run(Context& context) override {
    const std::vector<TableInstance> instances = running_instances(instance_);
    const TableInstance& latest = *std::ranges::max_element(instances, {}, [](const TableInstance& instance) {
      return machine::table_state(instance.kind(), instance.name).changed;
    });
    print_change(context, machine::roll_back_table(latest.kind(), latest.name));
    return 0;
  }

  std::string instance_;
};

const Register<Rollback> rollback_command{"rollback", "Return to the table that was in force before"};

}  // namespace
}  // namespace trammel::cli
