#include "cli/command.h"
#include "cli/machine_facts.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::cli {
namespace {

class Doctor : public Command {
  void declare(Options& options) override {
    options.add("INI", ini_, "The machine's INI file; by default that of the running machine").input();
    options.add("--table", table_, "Check this machine.toml in place of the stored one").input();
    options.add("--files", files_only_, "Read only the files, even if the machine is running");
    options.add("--order", order_only_, "Check only the order of functions in the running HAL");
  }

  int run(Context& context) override {
    if (order_only_ && (!ini_.empty() || !table_.empty() || files_only_)) {
      throw UsageError("--order takes no other argument");
    }
    wiring::Diagnosis diagnosis;
    if (order_only_) {
      wiring::check_order(running_netlist(), diagnosis.findings);
      examined_ = "the running HAL";
    } else {
      diagnosis = examine();
    }
    if (context.json()) {
      context.print(summary_of(diagnosis));
    } else {
      context.write(text_of(diagnosis));
    }
    return diagnosis.faults() == 0 ? 0 : 1;
  }

  wiring::Diagnosis examine() {
    const std::optional<Path> running = files_only_ && !ini_.empty() ? std::nullopt : running_ini();
    if (ini_.empty() && !running) {
      throw UsageError("LinuxCNC is not running, so name the machine's INI file");
    }
    const io::Ini ini = io::Ini::read(ini_.empty() ? *running : ini_);
    const bool live = !files_only_ && running && io::same_file(*running, ini.name());
    examined_ = live ? "the files and the running machine" : "the files";
    return wiring::diagnose(ini, table_reader(table_),
                            live ? std::optional(running_installation(ini)) : std::nullopt);
  }

  [[nodiscard]] Summary summary_of(const wiring::Diagnosis& diagnosis) const {
    std::vector<Summary> rows;
    for (const wiring::Finding& finding : diagnosis.findings) {
      rows.push_back(Summary()
                         .text("level", finding.is_fault ? "fault" : "warning")
                         .text("check", finding.check)
                         .text("file", finding.where.file)
                         .count("line", static_cast<std::size_t>(finding.where.line))
                         .text("message", finding.message));
    }
    Summary summary;
    summary.text("examined", examined_).count("faults", diagnosis.faults());
    summary.count("warnings", rows.size() - diagnosis.faults()).table("findings", rows);
    return summary.texts("unchecked", diagnosis.unchecked);
  }

  [[nodiscard]] std::string text_of(const wiring::Diagnosis& diagnosis) const {
    std::string text;
    for (const wiring::Finding& finding : diagnosis.findings) {
      text += finding.text() + '\n';
    }
    for (const std::string& part : diagnosis.unchecked) {
      text += fmt::format("not checked: {}.\n", io::printable(part));
    }
    const std::size_t faults = diagnosis.faults();
    return text + fmt::format("{} fault{} in {}.\n", faults == 0 ? "No" : std::to_string(faults),
                              faults == 1 ? "" : "s", examined_);
  }

  Path ini_;
  Path table_;
  bool files_only_ = false;
  bool order_only_ = false;
  std::string examined_;
};

const Register<Doctor> doctor_command{"doctor", "Find faults in a machine's wiring, limits and tables"};

}  // namespace
}  // namespace trammel::cli
