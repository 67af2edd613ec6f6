#include <algorithm>

#include "cli/command.h"
#include "cli/probing_options.h"
#include "cli/thermal_session.h"
#include "cli/thermal_summary.h"
#include "cycles/run.h"
#include "cycles/write.h"
#include "io/file.h"
#include "io/text.h"
#include "io/time.h"
#include "thermal/plans.h"

namespace trammel::cli {
namespace {

class ThermalRefresh : public Command {
  void declare(Options& options) override {
    add_fixture_option(options, fixture_);
    options.add("--baseline", baseline_,
                "Take what is in force as right, and measure later changes from now");
    options.add("--max-jump", max_jump_, "Instead of the fixture's max_jump").length().positive();
    options.add("--subroutine", subroutine_, "Only write the cycle, for a program to call")
        .output()
        .shown_as("NAME.ngc");
    options.add("--from-log", log_, "Finish from that cycle's log, and write NAME_offsets.ngc")
        .input()
        .shown_as("NAME.log");
    probing_.declare(options);
  }

  int run(Context& context) override {
    if (!subroutine_.empty() && !log_.empty()) {
      throw UsageError("--subroutine and --from-log are two steps: give one at a time");
    }
    machine::Controller controller;
    const machine::Status status = controller.status();
    const ThermalFiles files = ThermalFiles::of(fixture_);
    ThermalSession session(controller, files, probing_.settings(&status), baseline_);
    if (max_jump_) {
      session.set_max_jump(*max_jump_);
    }
    if (!subroutine_.empty()) {
      write_subroutine(session);
      context.print(Summary().text("subroutine", subroutine_.string()));
      return 0;
    }
    const double start = io::now();
    const RefreshOutcome outcome = log_.empty() ? session.run(start) : finish_from_log(session);
    context.warn(outcome.warnings);
    if (log_.empty()) {
      warn_of_partial_corrections(controller, context);
    }
    warn_of_unseen_terms(context, session.cycle());
    context.print(
        summary_of(outcome).duration("time", io::now() - start).text("history", files.history().string()));
    return 0;
  }

  void write_subroutine(const ThermalSession& session) const {
    const Path log = cycles::log_path(std::filesystem::absolute(subroutine_));
    io::write_atomic(subroutine_, cycles::write_subroutine(session.cycle().plan, {log, 0, session.instance()},
                                                           subroutine_.stem().string()));
    io::write_atomic(log, "");
  }

  RefreshOutcome finish_from_log(ThermalSession& session) const {
    RefreshOutcome outcome = session.finish(cycles::read_log(log_, session.cycle().plan), io::now());
    const std::string name = log_.stem().string() + "_offsets";
    std::string text = "o<" + name + "> sub\n";
    for (const thermal::OffsetMove& move : outcome.moves) {
      text += "  " + thermal::gcode_of(move) + "\n";
    }
    io::write_atomic(log_.parent_path() / (name + ".ngc"), text + "o<" + name + "> endsub\n");
    return outcome;
  }

  static void warn_of_unseen_terms(const Context& context, const thermal::RefreshCycle& cycle) {
    std::vector<std::string> unseen;
    for (std::size_t term = 0; term < thermal::term_names.size(); ++term) {
      if (std::ranges::count(cycle.terms, term) == 0) {
        unseen.emplace_back(thermal::term_names[term]);
      }
    }
    if (!unseen.empty()) {
      context.warn("these posts do not show " + io::join(unseen, ", ") +
                   ". All nine terms need four that are not in one plane");
    }
  }

  static Summary summary_of(const RefreshOutcome& outcome) {
    Summary summary;
    summary.text("event", outcome.baseline ? "baseline" : "refresh")
        .group("terms", thermal_summary(outcome.result.terms));
    if (!outcome.baseline) {
      summary.group("uncertainty", thermal_summary(outcome.result.uncertainty))
          .error("jump", outcome.result.jump);
    }
    std::vector<Summary> moves;
    for (const thermal::OffsetMove& move : outcome.moves) {
      moves.push_back(Summary()
                          .text("system", thermal::work_system_names[move.system])
                          .text("axis", std::string(1, "XYZ"[move.axis]))
                          .error("shift", move.shift));
    }
    if (!moves.empty()) {
      summary.table("work_offsets_moved", moves);
    }
    return summary;
  }

  Path fixture_;
  bool baseline_ = false;
  std::optional<double> max_jump_;
  Path subroutine_;
  Path log_;
  ProbingOptions probing_{thermal::usual_settings};
};

const Register<ThermalRefresh> thermal_refresh_command{"thermal refresh",
                                                       "Probe the posts and update the nine thermal terms"};

}  // namespace
}  // namespace trammel::cli
