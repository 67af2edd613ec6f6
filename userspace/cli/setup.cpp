#include "wiring/setup.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "cli/command.h"
#include "cli/machine_facts.h"
#include "io/file.h"
#include "io/paths.h"
#include "io/process.h"
#include "io/text.h"
#include "linearize/kinematics.h"

namespace trammel::cli {
namespace {

std::string_view variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

const char* verb_of(const wiring::FileChange& change) {
  return !change.before ? "create" : (change.after ? "change" : "delete");
}

class SetupCommand : public Command {
  void declare(Options& options) override {
    options.add("INI", ini_, "The machine's INI file").input();
    options.add("-y,--yes", yes_, "Make the changes without asking");
    options.add("--dry-run", dry_run_, "Only show the changes");
    options.add("--remove", remove_, "Take out what setup added");
    options.add("--without", without_, "Leave a part out; may repeat")
        .one_of({"lobecomp", "gaugescan", "remaps", "panel", "filter"});
    options
        .add("--coordinates", coordinates_,
             "Each joint's axis, or - to leave it alone; by default from [KINS]")
        .shown_as("LETTERS");
    options.add("--splice", splice_,
                "Wire the components into the HAL that is starting (LinuxCNC calls this)");
  }

  int run(Context& context) override {
    check_flags();
    if (splice_) {
      splice(context);
      return 0;
    }
    const io::Ini ini = io::Ini::read(ini_);
    const wiring::SetupPlan plan =
        remove_ ? wiring::plan_removal(ini_) : wiring::plan_setup(ini_, settings(ini));
    const bool asks = !yes_ && !dry_run_ && !plan.changes.empty();
    if (!context.json()) {
      context.write(text_of(plan, ini.folder()));
    } else if (asks) {
      context.note(text_of(plan, ini.folder()));
    }
    if (!remove_) {
      warn_unless_installed(context, ini);
    }
    if (asks && !agrees(context)) {
      io::fail("nothing was changed");
    }
    const bool applies = !dry_run_ && !plan.changes.empty();
    if (applies) {
      wiring::apply_changes(plan.changes, ini.folder());
    }
    if (context.json()) {
      context.print(summary_of(plan, ini.folder(), applies));
    } else {
      context.write(plan.changes.empty() ? "Nothing to change.\n"
                    : applies            ? "Done. It takes effect when LinuxCNC next starts.\n"
                                         : "Nothing was changed.\n");
    }
    if (!remove_ && !dry_run_) {
      for (const wiring::Finding& finding : wiring::diagnose(io::Ini::read(ini_), table_reader()).findings) {
        context.note(finding.text());
      }
    }
    return 0;
  }

  void check_flags() const {
    if (ini_.empty() && !splice_) {
      throw UsageError("INI is required");
    }
    if (yes_ && dry_run_) {
      throw UsageError("give --yes or --dry-run, not both");
    }
    if ((remove_ || splice_) && (!without_.empty() || !coordinates_.empty())) {
      throw UsageError("--without and --coordinates go with neither --remove nor --splice");
    }
    if (splice_ && (remove_ || dry_run_)) {
      throw UsageError("--splice goes with neither --remove nor --dry-run");
    }
  }

  [[nodiscard]] wiring::SetupOptions settings(const io::Ini& ini) const {
    std::error_code ignored;
    return {.configs = io::data_dir() / "configs",
            .coordinates = coordinates_,
            .without = {without_.begin(), without_.end()},
            .linearizes = linearize::find_mechanism(wiring::kinematics_module(ini)) != nullptr,
            .has_axisrc = exists(ini.resolve("~/.axisrc"), ignored)};
  }

  void splice(const Context& context) const {
    const Path ini = ini_.empty() ? Path(variable("INI_FILE_NAME")) : ini_;
    if (ini.empty()) {
      throw UsageError("--splice is for LinuxCNC to call as it starts");
    }
    std::string commands;
    try {
      commands = wiring::splice_at_start_up({io::Ini::read(ini), running_netlist()});
    } catch (const io::Error& error) {
      io::fail("{}\nTo start without Trammel, run `trammel setup --remove` on the INI file.", error.what());
    }
    const io::TempDir scratch;
    const io::ProcessResult result = io::run_process({"halcmd", "-f", scratch.write("wiring.hal", commands)});
    if (result.status != 0) {
      io::fail("{}HAL refused that wiring: {}", commands, io::trim(result.err));
    }
    context.write(commands);
  }

  static bool agrees(const Context& context) {
    if (isatty(STDIN_FILENO) == 0) {
      io::fail("nothing was changed, as there is no terminal to ask on. Pass --yes to make these changes");
    }
    context.note("Make these changes? [y/N]");
    std::string line;
    std::getline(std::cin, line);
    const std::string answer = io::lower(io::trim(line));
    return answer == "y" || answer == "yes";
  }

  // LinuxCNC's launcher adds the first two folders to the PATH.
  static void warn_unless_installed(const Context& context, const io::Ini& ini) {
    std::vector<std::string_view> folders = io::split(variable("PATH"), ':');
    folders.insert(folders.begin(), {"bin", "~/.local/bin"});
    std::error_code ignored;
    if (!exists(io::linuxcnc_module_dir() / "volcomp.so", ignored) ||
        std::ranges::none_of(folders, [&](std::string_view folder) {
          return exists(ini.resolve(folder) / "trammel", ignored);
        })) {
      context.warn(
          "LinuxCNC cannot start this configuration until Trammel is installed, from its package or with "
          "./dev install");
    }
  }

  static std::string name_of(const wiring::FileChange& change, const Path& folder) {
    return io::printable(
        change.path.lexically_normal().lexically_proximate(folder.lexically_normal()).string());
  }

  static std::string text_of(const wiring::SetupPlan& plan, const Path& folder) {
    std::string names;
    std::string differences;
    for (const wiring::FileChange& change : plan.changes) {
      (change.worth_showing ? differences : names) +=
          fmt::format("{} {}\n{}", verb_of(change), name_of(change, folder),
                      change.worth_showing ? difference(change) : "");
    }
    for (const std::string& note : plan.notes) {
      differences += "note: " + io::printable(note) + '\n';
    }
    return names + differences;
  }

  static Summary summary_of(const wiring::SetupPlan& plan, const Path& folder, bool applied) {
    std::vector<Summary> rows;
    for (const wiring::FileChange& change : plan.changes) {
      rows.push_back(Summary()
                         .text("action", verb_of(change))
                         .text("file", name_of(change, folder))
                         .text("difference", change.worth_showing ? difference(change) : ""));
    }
    return Summary().flag("applied", applied).table("changes", rows).texts("notes", plan.notes);
  }

  Path ini_;
  bool yes_ = false;
  bool dry_run_ = false;
  bool remove_ = false;
  bool splice_ = false;
  std::vector<std::string> without_;
  std::string coordinates_;
};

const Register<SetupCommand> setup_command{"setup",
                                           "Add Trammel to a LinuxCNC configuration, or take it out"};

}  // namespace
}  // namespace trammel::cli
