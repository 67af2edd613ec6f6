#include "cli/feed_summary.h"

#include "feed/report.h"

namespace trammel::cli {

Summary summarise_feed(const Context& context, const feed::Result& result) {
  for (const std::string& note : result.notes) {
    context.note(note);
  }
  context.warn(result.warnings);
  std::vector<std::string> tools;
  for (const auto& [tool, plan] : result.loading.tools) {
    tools.push_back(feed::describe(tool, plan));
  }
  const auto figures = [](const feed::Outcome& outcome) {
    return Summary()
        .duration("time", outcome.seconds)
        .number("peak_load", 100 * outcome.peak_load, 0, "% of the limit")
        .removal_rate("peak_removal_rate", outcome.peak_rate)
        .count("moves", outcome.moves);
  };
  return Summary()
      .texts("tools", tools)
      .length("grid", result.machining.grid)
      .number("removed", result.volume, 1, "mm³")
      .group("before", figures(result.before))
      .group("after", figures(result.after))
      .count("warnings", result.warnings.size());
}

}  // namespace trammel::cli
