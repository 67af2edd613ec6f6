#include <cmath>

#include "interchange/iso230.h"
#include "io/number.h"
#include "report/plots.h"

namespace trammel::interchange {
namespace {

std::string figure_text(double mm) { return std::isnan(mm) ? "unknown" : report::microns(mm); }

report::Plot deviation_plot(const Iso230& figures) {
  report::Plot plot{"Deviation from the target", "Target (mm)", "Deviation (µm)"};
  plot.height = 420;
  for (const auto& [name, direction] :
       {std::pair{"forward", &figures.forward}, {"reverse", &figures.reverse}}) {
    report::Series series{name, figures.targets};
    for (std::size_t i = 0; i < direction->means.size(); ++i) {
      series.y.push_back(direction->means[i] * io::um_per_mm);
      series.spread.push_back(2 * direction->deviations[i] * io::um_per_mm);
    }
    if (!series.y.empty()) {
      plot.series.push_back(series);
    }
  }
  if (plot.series.size() == 2) {
    report::Series middle{"both", figures.targets, {}, report::Colour::Neutral, report::Stroke::Dashed};
    for (std::size_t i = 0; i < figures.targets.size(); ++i) {
      middle.y.push_back((plot.series[0].y[i] + plot.series[1].y[i]) / 2);
    }
    plot.series.push_back(middle);
  }
  return plot;
}

}  // namespace

void add_iso230(report::Page& page, const Iso230& figures) {
  const DirectionFigures& up = figures.forward;
  const DirectionFigures& down = figures.reverse;
  page.key_figures({{"A, accuracy", figure_text(figures.accuracy)},
                    {"B, reversal", figure_text(figures.reversal)},
                    {"E, systematic error", figure_text(figures.systematic)},
                    {"M, mean error", figure_text(figures.mean_range)},
                    {"R, repeatability", figure_text(figures.repeatability)}})
      .warnings(figures.warnings)
      .figure(report::draw(deviation_plot(figures)),
              "Lines are means over the runs. Bands reach two standard deviations either way.")
      .heading("Each direction")
      .table({"Direction", "A", "E", "R"}, {{"forward", figure_text(up.accuracy), figure_text(up.systematic),
                                             figure_text(up.repeatability)},
                                            {"reverse", figure_text(down.accuracy),
                                             figure_text(down.systematic), figure_text(down.repeatability)}});

  constexpr std::size_t most_rows = 500;
  std::vector<std::vector<std::string>> rows;
  for (std::size_t i = 0; i < figures.targets.size() && i < most_rows; ++i) {
    const auto cell = [&](const std::vector<double>& values) {
      return values.empty() ? "" : io::fixed(values[i] * io::um_per_mm, 2);
    };
    rows.push_back({io::fixed(figures.targets[i], 3), cell(up.means), cell(up.deviations), cell(down.means),
                    cell(down.deviations)});
  }
  page.heading(figures.targets.size() > most_rows ? "The first 500 targets" : "Each target")
      .table({"Target (mm)", "Forward mean (µm)", "Forward s (µm)", "Reverse mean (µm)", "Reverse s (µm)"},
             rows);
}

}  // namespace trammel::interchange
