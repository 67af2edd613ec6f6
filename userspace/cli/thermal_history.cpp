#include <algorithm>

#include "cli/command.h"
#include "cli/thermal_session.h"
#include "cli/thermal_summary.h"
#include "io/time.h"
#include "thermal/report.h"

namespace trammel::cli {
namespace {

class ThermalHistory : public Command {
  void declare(Options& options) override {
    add_history_option(options, history_);
    options.report(report_);
  }

  int run(Context& context) override {
    const Path file = history_file(history_);
    const thermal::History history = thermal::read_history(file);
    if (!report_.empty()) {
      report::Page page("Thermal tracking", file.string());
      thermal::add_history(page, history);
      page.write(report_);
    }
    context.print(Summary()
                      .count("refreshes", history.size())
                      .text("first", io::format_time(history.front().time))
                      .text("last", io::format_time(history.back().time))
                      .error("largest_jump", std::ranges::max(history, {}, &thermal::HistoryRow::jump).jump)
                      .group("terms", thermal_summary(history.back().terms)));
    return 0;
  }

  Path history_;
  Path report_;
};

const Register<ThermalHistory> thermal_history_command{"thermal history",
                                                       "Sum up and plot the refreshes so far"};

}  // namespace
}  // namespace trammel::cli
