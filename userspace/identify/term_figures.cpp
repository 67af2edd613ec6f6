#include "identify/term_figures.h"

#include <fmt/core.h>

#include <array>

#include "io/units.h"
#include "numeric/statistics.h"

namespace trammel::identify {
namespace {

std::string meaning_of(rt::Term term) {
  constexpr std::array constants{"squareness of Y to X", "squareness of Z to X", "squareness of Z to Y",
                                 "drift in X",           "drift in Y",           "drift in Z",
                                 "scale of X",           "scale of Y",           "scale of Z"};
  if (!rt::is_motion_term(term)) {
    return constants.at(rt::index_of(term) - rt::motion_term_count);
  }
  const char axis = "XYZ"[rt::moving_axis(term)];
  const char direction = "XYZ"[rt::error_direction(term) % 3];
  if (rt::is_angle(term)) {
    return axis == direction ? fmt::format("roll of {}", axis)
                             : fmt::format("tilt of {} about {}", axis, direction);
  }
  return axis == direction ? fmt::format("positioning of {}", axis)
                           : fmt::format("straightness of {} in {}", axis, direction);
}

}  // namespace

std::vector<TermFigure> term_figures(const model::MachineModel& model) {
  std::vector<TermFigure> figures;
  for (std::size_t i = 0; i < rt::term_count; ++i) {
    const rt::Term term = rt::term_at(i);
    const bool is_scale = term >= rt::Term::ExpansionX;
    if (term >= rt::Term::DriftX && !is_scale && model.source(term) == model::Source::Unseen) {
      continue;
    }
    TermFigure figure{term, meaning_of(term), model.source(term), 0, 0, "\u00B5m", io::um_per_mm};
    if (is_scale || rt::is_angle(term)) {
      figure.unit = is_scale ? "ppm" : "\u00B5rad";
      figure.scale = 1e6;
    }
    if (rt::is_motion_term(term)) {
      const model::Curve& curve = model.curve(term);
      std::vector<double> both = curve.values;
      both.insert(both.end(), curve.reverse.begin(), curve.reverse.end());
      figure.value = figure.scale * numeric::range(both);
      figure.uncertainty = figure.scale * numeric::largest_magnitude(curve.uncertainty);
    } else {
      figure.value = figure.scale * model.constant(term).value;
      figure.uncertainty = figure.scale * model.constant(term).uncertainty;
    }
    figures.push_back(std::move(figure));
  }
  return figures;
}

}  // namespace trammel::identify
