#include "cli/table_components.h"
#include "io/text.h"
#include "io/toml.h"

namespace trammel::cli {
namespace {

class Load : public Command {
  void declare(Options& options) override {
    options.add("FILE", file_, "A machine.toml or probe.toml").input();
    options.add("--restore", restore_, "Put the stored tables back, as at start-up");
    options.add("--clear", clear_, "Put no table in force");
    add_instance_option(options, instance_);
  }

  int run(Context& context) override {
    if ((file_.empty() ? 0 : 1) + (restore_ ? 1 : 0) + (clear_ ? 1 : 0) != 1) {
      throw UsageError("give one of FILE, --restore and --clear");
    }
    if (restore_) {
      restore(context);
    } else {
      print_change(context, clear_ ? clear() : load());
    }
    return 0;
  }

  [[nodiscard]] machine::TableState load() const {
    const std::string text = io::read_text(file_);
    const io::Toml file = io::Toml::parse(text, file_.string());
    const TableComponent& component = component_for(file.text("kind", "machine"), file.where("kind"));
    return machine::load_table(component.tables(), text,
                               std::filesystem::absolute(file_).lexically_normal().string(), instance_);
  }

  [[nodiscard]] machine::TableState clear() const {
    if (instance_.empty()) {
      return machine::clear_table(component_for("machine", {}).tables());
    }
    return machine::clear_table(running_instances(instance_).front().kind(), instance_);
  }

  void restore(const Context& context) const {
    Summary summary;
    for (const TableInstance& instance : running_instances(instance_)) {
      const machine::TableState state = machine::restore_table(instance.kind(), instance.name);
      summary.text(instance.name, state.current.id == 0 ? "no table" : state.current.source);
    }
    context.print(summary);
  }

  Path file_;
  bool restore_ = false;
  bool clear_ = false;
  std::string instance_;
};

const Register<Load> load_command{"load", "Put a table in force on the running machine"};

}  // namespace
}  // namespace trammel::cli
