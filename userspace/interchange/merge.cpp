#include "interchange/merge.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "interchange/curves.h"
#include "interchange/import.h"

namespace trammel::interchange {
namespace {

using Function = std::function<double(double)>;

struct Line {
  double middle = 0;
  double mean = 0;
  double slope = 0;

  double operator()(double position) const { return mean + slope * (position - middle); }
};

// The best line through a function from `low` to `high`.
Line line_through(const Function& function, double low, double high) {
  constexpr int steps = 200;
  Line line{(low + high) / 2};
  double spread = 0;
  for (int i = 0; i < steps; ++i) {
    const double arm = (high - low) * ((i + 0.5) / steps - 0.5);
    const double value = function(line.middle + arm);
    line.mean += value / steps;
    line.slope += arm * value;
    spread += arm * arm;
  }
  line.slope = spread > 0 ? line.slope / spread : 0;
  return line;
}

// The two axes that a squareness lies between, and whether it grows with each one's lean towards the other.
struct Square {
  rt::Term term;
  std::size_t first;
  std::size_t second;
  double sign;
};
constexpr std::array<Square, 3> squares{
    {{rt::Term::EC0Y, 0, 1, -1}, {rt::Term::EB0Z, 0, 2, 1}, {rt::Term::EA0Z, 1, 2, -1}}};

class Merger {
 public:
  Merger(const model::MachineModel& base, const Vec3& at)
      : model_(base),
        at_(at),
        box_(model::extent(base)),
        identified_(std::ranges::any_of(
            terms_in(base), [&](rt::Term term) { return base.source(term) == model::Source::Identified; })) {
    model_.thermal.reset();
  }

  void take_curve(rt::Term term, const model::Curve& imported) {
    const std::size_t axis = rt::moving_axis(term);
    const model::Curve old = with_expansion(term);
    // What the axis's angular errors add on the line of measurement stays theirs.
    const auto own = [&](double position, double direction) {
      return imported.at(position, direction) - swing(term, position);
    };
    const Line datum = datum_change(term, imported, [&](double s) { return old.at(s) - own(s, 0); });

    // Beyond the imported positions, the old curve goes on from their ends.
    const double low = imported.positions.front();
    const double high = imported.positions.back();
    std::vector<double> positions = imported.positions;
    std::ranges::copy_if(old.positions, std::back_inserter(positions),
                         [&](double s) { return s < low || s > high; });
    if (!rt::is_angle(term) && at_ != model_.geometry.reference) {
      for (std::size_t about = 3; about < 6; ++about) {
        const std::vector<double>& knots = model_.curve(rt::motion_term(axis, about)).positions;
        positions.insert(positions.end(), knots.begin(), knots.end());
      }
    }
    model::Curve merged = sampled(positions, [&](double position, double direction) {
      const double within = std::clamp(position, low, high);
      return own(within, direction) + datum(within) + (old.at(position) - old.at(within));
    });
    if (merged.positions == imported.positions) {
      merged.uncertainty = imported.uncertainty;
    }
    model_.curve(term) = std::move(merged);
    if (rt::is_positioning(term)) {
      model_.constant(expansion_of(axis)) = {};
    }
  }

  // A fit shares the angle between two axes among squareness, the slopes of straightness and the means of
  // angular errors. So the constant gets whatever makes the angle between the two best lines right.
  void take_squareness(const Square& square, const model::Constant& imported) {
    model::Constant& constant = model_.constant(square.term);
    constant = {model::Source::Imported};
    const auto lean = [&](std::size_t axis, std::size_t towards) {
      const auto error = [&](double position) {
        return model::error_at(model_, on_line(axis, position))[towards];
      };
      return line_through(error, box_.low[axis], box_.high[axis]).slope;
    };
    const double others =
        identified_ ? square.sign * (lean(square.first, square.second) + lean(square.second, square.first))
                    : 0;
    constant.value = imported.value - others;
  }

  [[nodiscard]] const model::MachineModel& model() const { return model_; }

 private:
  static rt::Term expansion_of(std::size_t axis) {
    return rt::term_at(rt::index_of(rt::Term::ExpansionX) + axis);
  }

  [[nodiscard]] Vec3 on_line(std::size_t axis, double position) const {
    Vec3 q = at_;
    q[axis] = position;
    return q;
  }

  // A positioning error and its axis's expansion are one error.
  [[nodiscard]] model::Curve with_expansion(rt::Term term) const {
    const std::size_t axis = rt::moving_axis(term);
    const model::Curve& curve = model_.curve(term);
    const double scale = rt::is_positioning(term) ? model_.constant(expansion_of(axis)).value : 0;
    if (scale == 0) {
      return curve;
    }
    std::vector<double> positions = curve.positions;
    positions.insert(positions.end(), {box_.low[axis], box_.high[axis]});
    return sampled(positions, [&](double s, double /*direction*/) {
      return curve.at(s) + scale * (s - model_.geometry.reference[axis]);
    });
  }

  [[nodiscard]] double swing(rt::Term term, double position) const {
    const std::size_t axis = rt::moving_axis(term);
    double total = 0;
    for (std::size_t about = 3; about < 6 && !rt::is_angle(term); ++about) {
      const rt::Term angle = rt::motion_term(axis, about);
      total += model_.curve(angle).at(position) *
               rt::unit_effect(model_.geometry, angle, on_line(axis, position))[rt::error_direction(term)];
    }
    return total;
  }

  // An instrument is zeroed anywhere and, for straightness, aimed anyhow. An identified table has seen the
  // true zero and slope as position and squareness, so it keeps its own.
  [[nodiscard]] Line datum_change(rt::Term term, const model::Curve& imported,
                                  const Function& difference) const {
    if (!identified_) {
      return {};
    }
    const std::size_t axis = rt::moving_axis(term);
    const std::size_t direction = rt::error_direction(term);
    const auto within = [&](double s) {
      return std::clamp(s, imported.positions.front(), imported.positions.back());
    };
    Line line = line_through(difference, within(box_.low[axis]), within(box_.high[axis]));
    const bool is_squareness = std::ranges::any_of(squares, [&](const Square& square) {
      return std::min(axis, direction) == square.first && std::max(axis, direction) == square.second &&
             model_.source(square.term) != model::Source::Unseen;
    });
    line.slope = is_squareness ? line.slope : 0;
    return line;
  }

  model::MachineModel model_;
  Vec3 at_;
  model::Box box_;
  bool identified_;
};

}  // namespace

model::MachineModel merge(const model::MachineModel& base, const model::MachineModel& imported,
                          const std::optional<Vec3>& at) {
  Merger merger(base, at.value_or(base.geometry.reference));
  // Angles first, as the other errors are corrected for them, and squareness last.
  for (const bool angles : {true, false}) {
    for (const rt::Term term : terms_in(imported)) {
      if (rt::is_motion_term(term) && rt::is_angle(term) == angles) {
        merger.take_curve(term, imported.curve(term));
      }
    }
  }
  for (const Square& square : squares) {
    if (imported.source(square.term) != model::Source::Unseen) {
      merger.take_squareness(square, imported.constant(square.term));
    }
  }
  model::MachineModel merged = merger.model();
  merged.thermal = base.thermal;
  return merged;
}

model::MachineModel sum(const model::MachineModel& base, const model::MachineModel& imported) {
  model::MachineModel total = base;
  for (const rt::Term term : terms_in(imported)) {
    if (!rt::is_motion_term(term)) {
      total.constant(term) = {model::Source::Imported,
                              base.constant(term).value + imported.constant(term).value};
      continue;
    }
    const model::Curve& one = base.curve(term);
    const model::Curve& other = imported.curve(term);
    std::vector<double> positions = one.positions;
    positions.insert(positions.end(), other.positions.begin(), other.positions.end());
    total.curve(term) =
        sampled(positions, [&](double s, double way) { return one.at(s, way) + other.at(s, way); });
  }
  return total;
}

}  // namespace trammel::interchange
