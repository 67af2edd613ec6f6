#include "identify/fit.h"

#include <algorithm>
#include <cmath>

#include "identify/problem.h"

namespace trammel::identify {
namespace {

using numeric::Matrix;
using numeric::Vector;

Basis basis_for(const Layout& layout, rt::Chain chain, int highest_band) {
  const Vec3 tool{0, 0, layout.sightings[0].reading->tool_length};
  return {{chain, (layout.box.low + layout.box.high) / 2, tool}, layout.box, highest_band};
}

// The weighted residuals of a fit, and how far each follows the values.
class Residuals {
 public:
  Residuals(const Problem& problem, const Matrix& design, const Posterior& fit)
      : problem_(problem), values_(problem.values()) {
    const Vector explained = numeric::product(design, fit.mean);
    Matrix active(fit.active.size(), design.rows());
    for (std::size_t row = 0; row < design.rows(); ++row) {
      values_[row] -= explained[row];
      for (std::size_t a = 0; a < fit.active.size(); ++a) {
        active(a, row) = design(row, fit.active[a]);
      }
    }
    whitened_ = numeric::product(fit.root, active);
  }

  [[nodiscard]] const Vector& values() const { return values_; }

  // How much the fit of one row follows the value of another.
  [[nodiscard]] double leverage(std::size_t row, std::size_t other) const {
    double sum = problem_.leverage(row, other);
    for (std::size_t a = 0; a < whitened_.rows(); ++a) {
      sum += whitened_(a, row) * whitened_(a, other);
    }
    return sum;
  }

  // Compares `count` rows with the fit of all the others, by the noise that those show. Rows that are part of
  // the fit are left out in closed form.
  [[nodiscard]] Check check(std::size_t first, std::size_t count, double misfit,
                            const std::optional<Vec3>& muted_from) const {
    Vector own(count);
    Vector gain(count, 1);  // restores a muted row's weight
    for (std::size_t i = 0; i < count; ++i) {
      gain[i] = muted_from ? (*muted_from)[i] / problem_.weight(first + i) : 1;
      own[i] = values_[first + i] * gain[i];
    }
    Matrix spread = Matrix::identity(count);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        spread(i, j) += (muted_from ? 1 : -1) * gain[i] * gain[j] * leverage(first + i, first + j);
      }
    }
    const numeric::SymmetricEigen modes = numeric::symmetric_eigen(spread);
    Vector scaled = numeric::transposed_product(modes.vectors, own);
    for (std::size_t i = 0; i < count; ++i) {
      scaled[i] =
          modes.values[i] > 1e-5 ? scaled[i] / modes.values[i] : 0;  // nothing else tells of that direction
    }
    scaled = numeric::product(modes.vectors, scaled);
    const double share = numeric::dot(scaled, own);
    Vec3 apart{};
    for (std::size_t i = 0; i < count; ++i) {
      apart[i] = (muted_from ? values_[first + i] : scaled[i]) / problem_.weight(first + i);
    }
    const double rest = muted_from ? misfit : std::max(misfit - share, 1e-12 * misfit);
    const double freedom = problem_.freedom() - (muted_from ? 0 : static_cast<double>(count));
    // An F statistic, turned into a chi-squared one with about the same tail.
    return {norm(apart), std::max(freedom - 2, 0.0) * std::log1p(share / rest)};
  }

 private:
  const Problem& problem_;
  Vector values_;
  Matrix whitened_;
};

std::vector<Vec3> by_sighting(const Problem& problem, const Vector& values, std::size_t count) {
  std::vector<Vec3> found(count);
  for (std::size_t row = 0; row < 3 * count; ++row) {
    found[row / 3][row % 3] = values[row] / problem.weight(row);
  }
  return found;
}

// Axes may differ in noise: holes measured in a plane have none in Z. Equal weights stay unless the residuals
// clearly show that.
Vec3 axis_weights(const Residuals& residuals, const Layout& layout) {
  Vec3 squares{};
  Vec3 freedom{};
  for (std::size_t row = 0; row < 3 * layout.sightings.size(); ++row) {
    if (!layout.sightings[row / 3].muted) {
      squares[row % 3] += std::pow(residuals.values()[row], 2);
      freedom[row % 3] += 1 - residuals.leverage(row, row);
    }
  }
  Vec3 noise{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    noise[axis] = freedom[axis] < 3 ? 0 : std::sqrt(squares[axis] / freedom[axis]);
  }
  const double loudest = std::max({noise.x, noise.y, noise.z});
  Vec3 weights{1, 1, 1};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (freedom[axis] >= 3 && loudest > noise[axis] * (1.2 + 5 / std::sqrt(freedom[axis]))) {
      weights[axis] = loudest / std::max(noise[axis], loudest / 30);
    }
  }
  return weights;
}

}  // namespace

// Judged on a machine whose errors are twenty times the noise, by the straightest shape of each term.
Visibility visibility(const Layout& layout, rt::Chain chain) {
  constexpr double typical_variance = 400;
  const Problem problem(layout, {});
  const Basis basis = basis_for(layout, chain, bow_band);
  const NormalEquations equations = problem.equations(problem.design(basis));
  const std::vector<Shape>& shapes = basis.shapes();
  const Posterior typical = posterior(equations, Vector(shapes.size(), typical_variance));
  Visibility found;
  for (std::size_t i = 0; i < rt::term_count; ++i) {
    const rt::Term term = rt::term_at(i);
    const auto column = static_cast<std::size_t>(
        std::find_if(shapes.begin(), shapes.end(), [&](const Shape& shape) { return shape.term == term; }) -
        shapes.begin());
    if (term >= rt::Term::DriftX && term <= rt::Term::DriftZ) {
      continue;  // a shift of the whole machine changes no length
    }
    if (column == shapes.size() || equations.gram(column, column) * typical_variance < 0.1) {
      found.unseen.push_back(term);
      continue;
    }
    Vector alone(shapes.size());
    alone[column] = 1;
    if (typical.variance_of(alone) > typical_variance / 6) {
      found.confounded.push_back(term);
    }
  }
  return found;
}

rt::Chain likeliest_chain(const Layout& layout) {
  constexpr double clearly = 5;  // in log evidence
  const Problem problem(layout, {});
  rt::Chain chain{0, 1, 2};
  rt::Chain best = chain;
  std::optional<double> to_beat;
  do {
    Basis basis = basis_for(layout, chain, last_smooth_band);
    basis.leave_out(visibility(layout, chain).unseen);
    const double evidence =
        select_prior(problem.equations(problem.design(basis)), basis.groups()).log_evidence;
    if (!to_beat || evidence > *to_beat) {
      best = chain;
      to_beat = evidence + (to_beat ? 0 : clearly);
    }
  } while (std::next_permutation(chain.begin(), chain.end()));
  return best;
}

Fit fit_machine(const Layout& layout, rt::Chain chain) {
  Fit fit{layout, basis_for(layout, chain, last_band), visibility(layout, chain)};
  fit.basis.leave_out(fit.visible.unseen);
  const std::size_t sightings = layout.sightings.size();
  Weights weights;
  // The second pass starts from the poses and the noise that the first found.
  for (int pass = 0; pass < 2; ++pass) {
    const Problem problem(fit.layout, weights);
    if (problem.freedom() < 1 || fit.basis.shapes().empty()) {
      io::fail_at(layout.file(),
                  "the poses alone explain these readings, so they show nothing of the machine. Probe more "
                  "features{}.",
                  layout.certified ? "" : ", in poses that are turned and shifted");
    }
    const Matrix design = problem.design(fit.basis);
    fit.equations = problem.equations(design);
    fit.posterior = select_prior(fit.equations, fit.basis.groups());
    fit.noise = std::sqrt(fit.posterior.misfit / fit.equations.freedom);
    const Residuals residuals(problem, design, fit.posterior);
    if (pass == 0) {
      fit.before = by_sighting(problem, problem.values(), sightings);
      weights = {axis_weights(residuals, layout), fit.noise};
    } else {
      fit.after = by_sighting(problem, residuals.values(), sightings);
      for (std::size_t i = 0; i < sightings; ++i) {
        fit.checks.push_back(
            residuals.check(3 * i, 3, fit.posterior.misfit,
                            layout.sightings[i].muted ? std::optional(weights.axes) : std::nullopt));
      }
      for (std::size_t row = 3 * sightings; row < design.rows(); ++row) {
        fit.checks.push_back(residuals.check(row, 1, fit.posterior.misfit, std::nullopt));
      }
    }
    fit.layout = problem.moved(fit.basis, fit.posterior.mean);
  }
  return fit;
}

}  // namespace trammel::identify
