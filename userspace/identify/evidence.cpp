#include "identify/evidence.h"

#include <algorithm>
#include <cmath>

#include "io/error.h"

namespace trammel::identify {
namespace {

using numeric::Matrix;
using numeric::Vector;

constexpr double max_variance = 1e10;  // beyond this, rounding would swamp the noise

Vector prior_from(const std::vector<Group>& groups, const Vector& variances, std::size_t columns) {
  Vector prior(columns);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    for (const Group::Member& member : groups[g].members) {
      prior[member.column] += variances[g] * member.weight;
    }
  }
  return prior;
}

Vector own_variances(const Posterior& fit) {
  Vector variances(fit.prior.size());
  for (std::size_t a = 0; a < fit.active.size(); ++a) {
    for (std::size_t row = a; row < fit.active.size(); ++row) {
      variances[fit.active[a]] += fit.root(row, a) * fit.root(row, a);
    }
  }
  return variances;
}

// One of MacKay's fixed-point steps towards the variances with the most evidence.
void refine(const Posterior& fit, double freedom, const std::vector<Group>& groups, Vector& variances) {
  const Vector left = own_variances(fit);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    if (variances[g] == 0) {
      continue;
    }
    double signal = 0;
    double sensitivity = 0;
    for (const auto& [column, weight] : groups[g].members) {
      const double prior = fit.prior[column];
      signal += weight * std::pow(fit.mean[column] / prior, 2);
      sensitivity += weight * std::max(1 - left[column] / prior, 1e-12) / prior;
    }
    const double next = std::min(
        std::min(variances[g] * signal / sensitivity, std::pow(groups[g].largest, 2)) * freedom / fit.misfit,
        max_variance);
    variances[g] = next * sensitivity < 1e-3 ? 0 : next;
  }
}

struct Offer {
  double gain = 0;  // in log evidence
  double variance = 0;
};

// What adding a group would gain, with the others held. Along the eigenvectors of the group's information,
// the evidence is a sum of simple terms, so its variance can be searched cheaply.
class Offers {
 public:
  Offers(const NormalEquations& equations, const Posterior& fit)
      : equations_(equations), misfit_(fit.misfit), pull_(numeric::product(equations.gram, fit.mean)) {
    Matrix rows(fit.active.size(), pull_.size());
    for (std::size_t column = 0; column < pull_.size(); ++column) {
      pull_[column] = equations.moment[column] - pull_[column];
      for (std::size_t a = 0; a < fit.active.size(); ++a) {
        rows(a, column) = equations.gram(fit.active[a], column);
      }
    }
    explained_ = numeric::product(fit.root, rows);
  }

  [[nodiscard]] Offer of(const Group& group) const {
    const std::size_t size = group.members.size();
    Matrix explained(explained_.rows(), size);
    Vector pull(size);
    for (std::size_t i = 0; i < size; ++i) {
      const auto [column, weight] = group.members[i];
      pull[i] = std::sqrt(weight) * pull_[column];
      for (std::size_t row = 0; row < explained.rows(); ++row) {
        explained(row, i) = explained_(row, column);
      }
    }
    Matrix information = numeric::gram(explained);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        const Group::Member& a = group.members[i];
        const Group::Member& b = group.members[j];
        information(i, j) =
            std::sqrt(a.weight * b.weight) * (equations_.gram(a.column, b.column) - information(i, j));
      }
    }
    const numeric::SymmetricEigen modes = numeric::symmetric_eigen(information);
    return best_variance(modes.values, numeric::transposed_product(modes.vectors, pull), group.largest);
  }

 private:
  [[nodiscard]] Offer best_variance(const Vector& information, const Vector& pull, double largest) const {
    Offer best;
    for (int step = -16; step <= 20; ++step) {
      const double variance = std::pow(10, step / 2.0);
      double complexity = 0;
      double explained = 0;
      for (std::size_t i = 0; i < pull.size(); ++i) {
        if (information[i] > 1e-11 * equations_.freedom) {
          complexity += std::log1p(variance * information[i]);
          explained += variance * pull[i] * pull[i] / (1 + variance * information[i]);
        }
      }
      const double gain = -0.5 * (complexity + equations_.freedom * std::log1p(-explained / misfit_));
      const double noise_variance = (misfit_ - explained) / equations_.freedom;
      if (noise_variance > 0 && variance * noise_variance <= largest * largest && gain > best.gain) {
        best = {gain, variance};
      }
    }
    return best;
  }

  const NormalEquations& equations_;
  double misfit_;
  Vector pull_;  // of the residuals on each coefficient
  Matrix explained_;
};

}  // namespace

double Posterior::variance_of(const Vector& weights) const {
  Vector chosen;
  chosen.reserve(active.size());
  for (const std::size_t column : active) {
    chosen.push_back(weights[column]);
  }
  const Vector whitened = numeric::product(root, chosen);
  return numeric::dot(whitened, whitened);
}

// With D the prior's deviations, this factors I + D gram D, which stays well conditioned as variances vanish.
Posterior posterior(const NormalEquations& equations, Vector prior) {
  Posterior fit;
  fit.prior = std::move(prior);
  Vector deviations;
  Vector moment;
  for (std::size_t column = 0; column < fit.prior.size(); ++column) {
    if (fit.prior[column] > 0) {
      fit.active.push_back(column);
      deviations.push_back(std::sqrt(fit.prior[column]));
      moment.push_back(equations.moment[column]);
    }
  }
  const std::size_t size = fit.active.size();
  Matrix precision = Matrix::identity(size);
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = 0; i < size; ++i) {
      precision(i, j) += deviations[i] * deviations[j] * equations.gram(fit.active[i], fit.active[j]);
    }
    precision(j, j) *= 1 + 1e-13;  // outweighs rounding, where shapes are not independent
  }
  const std::optional<Matrix> factor = numeric::cholesky(precision);
  if (!factor) {
    io::fail("the readings cannot be fitted: their numbers are too far apart");
  }
  fit.root = numeric::solve_lower(*factor, Matrix::identity(size));
  for (std::size_t j = 0; j < size; ++j) {
    fit.log_evidence -= std::log((*factor)(j, j));
    fit.parameters += 1;
    for (std::size_t i = j; i < size; ++i) {
      fit.parameters -= fit.root(i, j) * fit.root(i, j);
      fit.root(i, j) *= deviations[j];
    }
  }
  const Vector whitened = numeric::product(fit.root, moment);
  const Vector mean = numeric::transposed_product(fit.root, whitened);
  fit.mean.resize(fit.prior.size());
  for (std::size_t a = 0; a < size; ++a) {
    fit.mean[fit.active[a]] = mean[a];
  }
  fit.misfit = std::max(equations.squares - numeric::dot(whitened, whitened), 1e-12 * equations.squares);
  fit.log_evidence -= 0.5 * equations.freedom * std::log(fit.misfit);
  return fit;
}

Posterior select_prior(const NormalEquations& equations, const std::vector<Group>& groups) {
  constexpr int max_admissions = 30;
  Vector variances(groups.size());
  Posterior fit = posterior(equations, Vector(equations.moment.size()));
  bool later = false;
  double paid = 0;
  const auto price = [&](const Group& group) {
    return later ? group.later_price.value_or(group.price) : group.price;
  };
  const auto settle = [&](int steps) {
    for (int step = 0; step < steps; ++step) {
      const double before = fit.log_evidence;
      refine(fit, equations.freedom, groups, variances);
      fit = posterior(equations, prior_from(groups, variances, fit.prior.size()));
      if (std::abs(fit.log_evidence - before) < 0.3) {
        return;
      }
    }
  };
  for (int admitted = 0; admitted < max_admissions; ++admitted) {
    const Offers offers(equations, fit);
    std::size_t winner = groups.size();
    Offer best;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      const Offer offer = variances[g] > 0 ? Offer{} : offers.of(groups[g]);
      if (offer.gain - price(groups[g]) > best.gain) {
        best = {offer.gain - price(groups[g]), offer.variance};
        winner = g;
      }
    }
    if (winner == groups.size()) {
      break;
    }
    variances[winner] = best.variance;
    paid += price(groups[winner]);
    later = later || groups[winner].later_price;
    fit = posterior(equations, prior_from(groups, variances, fit.prior.size()));
    settle(4);
  }
  settle(10);
  fit.log_evidence -= paid;
  return fit;
}

}  // namespace trammel::identify
