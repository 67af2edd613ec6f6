#include "identify/report.h"

#include <algorithm>
#include <cmath>

#include "identify/term_figures.h"
#include "io/number.h"

namespace trammel::identify {
namespace {

using report::Colour;

double longest_error(const std::vector<report::Arrow>& arrows) {
  double longest = 0;
  for (const report::Arrow& arrow : arrows) {
    longest = std::max(longest, norm(arrow.error));
  }
  return longest;
}

report::Svg error_field(const model::MachineModel& model) {
  const model::Box box = model::extent(model);
  report::ArrowField field{"Error of the tool tip"};
  for (int i = 0; i < 7 * 5 * 3; ++i) {
    const int row = i / 7 % 5;
    const int layer = i / 35;
    const Vec3 q{std::lerp(box.low.x, box.high.x, i % 7 / 6.0), std::lerp(box.low.y, box.high.y, row / 4.0),
                 std::lerp(box.low.z, box.high.z, layer / 2.0)};
    field.arrows.push_back({q, model::error_at(model, q)});
  }
  field.width = 600;
  return report::draw(field);
}

report::Svg curve_plot(const model::Curve& curve, const TermFigure& figure) {
  const auto scaled = [&](std::vector<double> values, double factor) {
    std::for_each(values.begin(), values.end(), [&](double& value) { value *= factor * figure.scale; });
    return values;
  };
  report::Plot plot{fmt::format("{}: {}", rt::term_name(figure.term), figure.meaning),
                    fmt::format("{} (mm)", "XYZ"[rt::moving_axis(figure.term)]), figure.unit};
  plot.series.push_back({curve.reverse.empty() ? "" : "forward", curve.positions, scaled(curve.values, 1)});
  plot.series[0].spread = scaled(curve.uncertainty, 2);
  if (!curve.reverse.empty()) {
    plot.series.push_back({"reverse", curve.positions, scaled(curve.reverse, 1)});
  }
  plot.width = report::third_width;
  plot.height = 190;
  return report::draw(plot);
}

}  // namespace

void add_before_and_after(report::Page& page, const std::vector<report::Arrow>& before,
                          const std::vector<report::Arrow>& after, std::string_view caption) {
  const double scale = std::max(longest_error(before), longest_error(after));
  page.figures({report::draw(report::ArrowField{"Before", before, scale, Colour::Before}),
                report::draw(report::ArrowField{"After", after, scale, Colour::After})},
               caption);
}

void add_model(report::Page& page, const model::MachineModel& model) {
  std::vector<std::vector<std::string>> rows;
  std::vector<report::Svg> curves;
  std::vector<rt::Term> unseen;
  for (const TermFigure& figure : term_figures(model)) {
    if (figure.source == model::Source::Unseen) {
      unseen.push_back(figure.term);
      continue;
    }
    rows.push_back({std::string(rt::term_name(figure.term)), figure.meaning, io::fixed(figure.value, 1),
                    figure.uncertainty > 0 ? io::fixed(2 * figure.uncertainty, 1) : "", figure.unit,
                    model::source_name(figure.source)});
    if (rt::is_motion_term(figure.term)) {
      curves.push_back(curve_plot(model.curve(figure.term), figure));
    }
  }
  page.heading("The machine's errors");
  page.figure(error_field(model), "What the table corrects, with the axes stacked " +
                                      model::chain_name(model.geometry.chain) +
                                      " from the work to the tool.");
  page.table({"Term", "Meaning", "Value or range", "\u00B1 (95%)", "Unit", "Source"}, rows);
  if (!unseen.empty()) {
    page.paragraph("Not seen, and left at zero: " + term_list(unseen) + ".");
  }
  if (!curves.empty()) {
    page.figures(curves, "Each motion error along its axis. The band is twice the standard uncertainty.");
  }
}

void add_identification(report::Page& page, const Identification& result) {
  std::vector<report::Arrow> before;
  std::vector<report::Arrow> after;
  for (const Residual& residual : result.residuals) {
    before.push_back({residual.reading.position, residual.before});
    after.push_back({residual.reading.position, residual.after});
  }
  page.heading("The fit").warnings(result.warnings);
  page.key_figures({{"Readings", fmt::format("{} in {} pose{}", before.size(), result.poses,
                                             result.poses == 1 ? "" : "s")},
                    {"Worst reading before", report::microns(longest_error(before))},
                    {"Worst reading after", report::microns(longest_error(after))},
                    {"Noise", report::microns(result.noise)},
                    {"Lengths good to (95%)", report::microns(2 * result.uncertainty)}});
  add_before_and_after(page, before, after, "From each reading to the artifact, without and with the model.");
  add_model(page, result.model);
}

}  // namespace trammel::identify
