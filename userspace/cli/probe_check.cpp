#include "cli/probe_options.h"
#include "cycles/run.h"
#include "cycles/write.h"
#include "io/error.h"
#include "io/file.h"
#include "probe/check.h"

namespace trammel::cli {
namespace {

class ProbeCheck : public Command {
  void declare(Options& options) override {
    site_.declare(options);
    options.add("--tolerance", tolerance_, "The largest form error that passes").length().positive();
    options.add("--subroutine", subroutine_, "Only write the cycle, for a program to call").output();
    options.add("--from-log", log_, "Only judge the log of that subroutine").input();
    probing_.declare(options);
    options.report(report_);
  }

  int run(Context& context) override {
    if (!subroutine_.empty() && !log_.empty()) {
      throw UsageError("give --subroutine or --from-log, not both");
    }
    machine::Controller controller;
    const machine::Status status = controller.status();
    const probe::Search search = site_.search(status, probe_map_in_force());
    cycles::Settings settings = probing_.settings(&status);
    require_probe_in_spindle(status, "tool-mapped");
    if (subroutine_.empty() && log_.empty()) {
      const io::TempDir folder;
      const probe::Prober prober = prober_on(controller, folder / "probe-check.ngc", context);
      const probe::Site site = probe::locate(search, settings, prober);
      settings.fast_feed = 0;
      const cycles::Plan plan = probe::check_plan(site, settings, located_margin);
      return judge(probe::evaluate_check(site, plan, prober(plan)), context);
    }
    if (!search.centre) {
      io::fail("no map in force says where the gauge is. Run `trammel probe calibrate`, or pass --at.");
    }
    const probe::Site site{search.gauge, search.stem, *search.centre, search.gauge.contact_radius(),
                           search.safe_height};
    const cycles::Plan plan = probe::check_plan(site, settings, unlocated_margin);
    if (!log_.empty()) {
      return judge(probe::evaluate_check(site, plan, cycles::read_log(log_, plan)), context);
    }
    const Path log = cycles::log_path(std::filesystem::absolute(subroutine_));
    io::write_atomic(subroutine_, cycles::write_subroutine(plan, {log}, subroutine_.stem().string()));
    io::write_atomic(log, "");  // so that no earlier run can pass for this one
    context.print(Summary().text("subroutine", subroutine_.string()).text("log", log.string()));
    return 0;
  }

  [[nodiscard]] int judge(const probe::Check& check, const Context& context) const {
    const bool passed = check.corrected.form <= tolerance_;
    if (!report_.empty()) {
      report::Page page("Probe check", passed ? "Passed" : "Failed");
      page.key_figures({{"Form error, raw", report::microns(check.raw.form)},
                        {"Corrected", report::microns(check.corrected.form)},
                        {"Tolerance", report::microns(tolerance_)}});
      probe::add_check(page, check);
      page.write(report_);
    }
    context.print(Summary()
                      .count("touches", check.corrected.errors.size())
                      .flag("map_acted", check.map_acted)
                      .error("raw_form", check.raw.form)
                      .error("form", check.corrected.form)
                      .error("tolerance", tolerance_)
                      .length("effective_ball", check.corrected.effective_ball)
                      .point("centre", check.corrected.centre)
                      .flag("passed", passed));
    if (!passed) {
      io::fail("the probe's form error is {}, and the tolerance is {}. {}",
               report::microns(check.corrected.form), report::microns(tolerance_),
               check.map_acted
                   ? "Clean and tighten the stylus, check the spindle's angle, or calibrate again."
                   : "No map corrected it: run `trammel probe calibrate`.");
    }
    return 0;
  }

  static constexpr double located_margin = 0.15;  // mm
  static constexpr double unlocated_margin = 1;
  SiteOptions site_;
  ProbingOptions probing_{{.slow_feed = probe::Pattern{}.slow_feed, .back_off = 0.15}};
  double tolerance_ = 0.005;
  Path subroutine_;
  Path log_;
  Path report_;
};

const Register<ProbeCheck> probe_check_command{"probe check",
                                               "Test the probe's form error, with its map in force"};

}  // namespace
}  // namespace trammel::cli
