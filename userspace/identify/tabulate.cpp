#include "identify/tabulate.h"

#include <algorithm>
#include <cmath>

namespace trammel::identify {
namespace {

// A term that the fit left at zero is not known to be zero. For the uncertainties, each smooth shape may be
// as large as would just have escaped notice, and the linear ones any size. A shape that is seen only in sums
// with others may be as large as the machine's other errors.
Posterior widened(const Fit& fit) {
  constexpr double usual_error = 0.01;  // mm
  numeric::Vector prior = fit.posterior.prior;
  const double usual = std::pow(usual_error / fit.noise, 2);
  const std::vector<rt::Term>& confounded = fit.visible.confounded;
  for (std::size_t i = 0; i < prior.size(); ++i) {
    const Shape& shape = fit.basis.shapes()[i];
    const bool hidden =
        shape.band == bow_band && std::count(confounded.begin(), confounded.end(), shape.term) > 0;
    if (shape.band == linear_band || hidden) {
      prior[i] += usual;
    } else if (shape.band <= bow_band + 1) {
      prior[i] += 1 / (fit.equations.gram(i, i) + 1 / usual);
    }
  }
  return posterior(fit.equations, prior);
}

double rounded_to(double value, double per_unit) { return std::round(value * per_unit) / per_unit; }

model::Constant term_at_position(const Fit& fit, const Posterior& spread, rt::Term term, double position) {
  numeric::Vector weights;
  for (const Shape& shape : fit.basis.shapes()) {
    weights.push_back(shape.term == term ? fit.basis.value(shape, position) : 0);
  }
  const double digits = rt::is_motion_term(term) && !rt::is_angle(term) ? 1e7 : 1e10;
  return {model::Source::Identified, rounded_to(numeric::dot(weights, fit.posterior.mean), digits),
          rounded_to(fit.noise * std::sqrt(spread.variance_of(weights)), digits)};
}

// Enough that straight lines between them follow the waviest shape in use.
int intervals_on(const Fit& fit, std::size_t axis) {
  int band = 0;
  for (const std::size_t column : fit.posterior.active) {
    const Shape& shape = fit.basis.shapes()[column];
    band = rt::moving_axis(shape.term) == axis ? std::max(band, shape.band) : band;
  }
  return band == 0 ? 8 : band <= last_smooth_band ? 64 : 256;
}

double largest_length_uncertainty(const Fit& fit, const Posterior& spread) {
  const model::Box& box = fit.layout.box;
  const auto corner = [&](unsigned bits) {
    return Vec3{(bits & 1U) != 0 ? box.high.x : box.low.x, (bits & 2U) != 0 ? box.high.y : box.low.y,
                (bits & 4U) != 0 ? box.high.z : box.low.z};
  };
  double largest = 0;
  for (unsigned a = 0; a < 8; ++a) {
    const std::vector<Vec3> at_a = fit.basis.effects(corner(a), fit.basis.geometry().tool.z);
    for (unsigned b = 0; b < a; ++b) {
      const std::vector<Vec3> at_b = fit.basis.effects(corner(b), fit.basis.geometry().tool.z);
      numeric::Vector weights(at_a.size());
      for (std::size_t i = 0; i < weights.size(); ++i) {
        weights[i] = dot(at_a[i] - at_b[i], normalized(corner(a) - corner(b)));
      }
      largest = std::max(largest, spread.variance_of(weights));
    }
  }
  return fit.noise * std::sqrt(largest);
}

}  // namespace

Tabulated tabulate(const Fit& fit) {
  const Posterior spread = widened(fit);
  Tabulated result{{}, largest_length_uncertainty(fit, spread)};
  model::MachineModel& model = result.model;
  const model::Box& box = fit.layout.box;
  model.geometry = fit.basis.geometry();
  model.measured = box;
  for (const Shape& shape : fit.basis.shapes()) {
    if (shape.band == linear_band) {
      model.constant(shape.term) = term_at_position(fit, spread, shape.term, 0);
    } else if (shape.band == bow_band) {
      const std::size_t axis = rt::moving_axis(shape.term);
      const int intervals = intervals_on(fit, axis);
      model::Curve& curve = model.curve(shape.term);
      curve.source = model::Source::Identified;
      for (int knot = 0; knot <= intervals; ++knot) {
        curve.positions.push_back(
            rounded_to(std::lerp(box.low[axis], box.high[axis], static_cast<double>(knot) / intervals), 1e4));
        const model::Constant sample = term_at_position(fit, spread, shape.term, curve.positions.back());
        curve.values.push_back(sample.value);
        curve.uncertainty.push_back(sample.uncertainty);
      }
    }
  }
  return result;
}

}  // namespace trammel::identify
