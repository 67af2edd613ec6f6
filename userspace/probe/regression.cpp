#include "probe/regression.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <utility>

#include "numeric/statistics.h"
#include "probe/cusp_search.h"
#include "probe/posterior.h"

namespace trammel::probe {
namespace {

using numeric::Matrix;
using numeric::Vector;

constexpr double least_noise = 2e-5;  // mm; keeps the equations well conditioned
constexpr double free_size = 0.1;     // mm: a prior too wide to matter

// A seat's lobes are symmetric about their cusps. Cusps that lean on a third harmonic of another phase
// are more likely an alias of smooth lobes. The cost is twice a logarithm.
double cost_of_lean(const rt::LobeMap& map) {
  constexpr double usual_lean = 0.04;  // of the cusps' height
  constexpr double highest_cost = 16;
  const std::complex<double> third{map.terms[rt::cosine_shape(3)][0], -map.terms[rt::sine_shape(3)][0]};
  const double lean = (third * std::pow(std::complex{map.cusps.heading.x, map.cusps.heading.y}, 3)).imag();
  const double usual = usual_lean * std::abs(map.terms[rt::cusp_shape][0]) + least_noise;
  return std::min(std::pow(lean / usual, 2), highest_cost);
}

class Regressor {
 public:
  Regressor(const std::vector<Sample>& samples, Richness richness, Start start)
      : samples_(samples), start_(start), weights_(samples.size(), 1.0) {
    Vector values;
    Vector tilts;
    std::vector<Vec3> directions;
    for (const Sample& sample : samples) {
      values.push_back(sample.value);
      directions.push_back(sample.direction);
      tilts.push_back(rt::tilt_of(sample.direction));
    }
    level_ = numeric::median(values);
    spread_ = std::max(numeric::sample_deviation(values), least_noise);
    noise_ = std::max(spread_ / 10, least_noise);
    map_.lowest_tilt = std::ranges::min(tilts);
    map_.highest_tilt = std::ranges::max(tilts);
    for (const Sample& sample : samples) {
      series_.push_back(rt::tilt_series_at(sample.direction, map_.lowest_tilt, map_.highest_tilt));
      const rt::Shapes shapes = rt::shapes_at(sample.direction, {});
      third_harmonics_.emplace_back(shapes[rt::cosine_shape(3)], shapes[rt::sine_shape(3)]);
    }
    terms_ = choose_terms(directions, richness, start);
    for (const double share : terms_.sizes) {
      sizes_.push_back(share * spread_);
    }
  }

  Regression run() {
    constexpr int rounds = 2;
    constexpr int updates = 12;
    for (int round = 0; round < rounds; ++round) {
      build_equations();
      if (start_ != Start::smooth) {
        choose_cusps();
        build_equations();
      }
      for (int update = 0; update < updates; ++update) {
        update_sizes();
      }
      if (round + 1 < rounds) {
        weigh_fast_samples(result());
      }
    }
    return result();
  }

  // Twice the logarithm of how likely the samples are under the model that run() found.
  [[nodiscard]] double evidence() const {
    constexpr double cost_of_group = 2;
    constexpr double cost_of_cusps = 8;  // their azimuth and sharpness were chosen to suit
    double cost = solve(priors()).cost();
    for (const double weight : weights_) {
      cost += 2 * std::log(noise_ / weight);
    }
    cost += cost_of_group * static_cast<double>(std::ranges::count_if(
                                sizes_, [this](double size) { return size > noise_ / 20; }));
    return -cost - (start_ == Start::smooth ? 0 : cost_of_cusps + cusps_.cost() + cost_of_lean(result().map));
  }

 private:
  // The design's columns are `terms_.all`, a constant, and the samples' other causes.
  [[nodiscard]] std::size_t width() const { return terms_.all.size() + 1 + samples_.front().others.size(); }

  [[nodiscard]] Vector priors() const {
    Vector deviations(width(), free_size);
    std::ranges::transform(terms_.all, deviations.begin(),
                           [this](const Term& term) { return term.share * sizes_[term.group]; });
    return deviations;
  }

  void build_equations() {
    Matrix design(samples_.size(), width());
    Vector targets(samples_.size());
    for (std::size_t row = 0; row < samples_.size(); ++row) {
      rt::Shapes shapes = rt::shapes_at(samples_[row].direction, map_.cusps);
      shapes[rt::cusp_shape] -= (third_harmonics_[row] * sharpening(cusps_)).real();
      std::size_t at = 0;
      for (const Term& term : terms_.all) {
        design(row, at++) = weights_[row] * shapes[term.shape] * series_[row][term.order];
      }
      design(row, at++) = weights_[row];
      for (const double other : samples_[row].others) {
        design(row, at++) = weights_[row] * other;
      }
      targets[row] = weights_[row] * (samples_[row].value - level_);
    }
    equations_ = Equations(std::move(design), std::move(targets));
  }

  [[nodiscard]] Posterior solve(Vector deviations) const {
    return {equations_, std::move(deviations), noise_};
  }

  void update_sizes() {
    constexpr double doubt = 0.5;  // terms' worth of evidence against each group, so that chance builds none
    const Posterior posterior = solve(priors());
    Vector power(sizes_.size());
    Vector determined(sizes_.size(), doubt);
    double freedom = 0;
    for (std::size_t j = 0; j < width(); ++j) {
      const double share = 1 - posterior.covariance(j, j);
      freedom += share;
      if (j < terms_.all.size()) {
        power[terms_.all[j].group] += posterior.scaled[j] * posterior.scaled[j];
        determined[terms_.all[j].group] += share;
      }
    }
    for (std::size_t group = 0; group < sizes_.size(); ++group) {
      sizes_[group] = std::min(sizes_[group] * std::sqrt(power[group] / determined[group]), 30 * spread_);
    }
    const double left = std::max(static_cast<double>(samples_.size()) - freedom, 1.0);
    noise_ = std::max(std::sqrt(numeric::dot(posterior.residuals, posterior.residuals) / left), least_noise);
  }

  // Times a sample's third harmonic, its real part is what is taken from the cusps' shape there.
  static std::complex<double> sharpening(const CuspForm& form) {
    return std::polar(form.sharpness, -3 * form.azimuth);
  }

  // The form with which adding cusps to the rest of the model raises the evidence most.
  void choose_cusps() {
    Vector deviations = priors();
    const std::size_t count = terms_.all.size() - terms_.first_cusp;
    std::fill_n(&deviations[terms_.first_cusp], count, 0.0);
    const Posterior rest = solve(deviations);
    Matrix columns(samples_.size(), count);
    cusps_ = search_cusps([&](const CuspForm& form) {
      const rt::Cusps place = form.place();
      const std::complex<double> taken = sharpening(form);
      for (std::size_t row = 0; row < samples_.size(); ++row) {
        const double shape =
            rt::cusps_at(samples_[row].direction, place) - (third_harmonics_[row] * taken).real();
        for (std::size_t k = 0; k < count; ++k) {
          columns(row, k) =
              shape * weights_[row] * series_[row][k] * terms_.all[terms_.first_cusp + k].share * 3 * spread_;
        }
      }
      return rest.gain_from(equations_, columns);
    });
    map_.cusps = cusps_.place();
  }

  void weigh_fast_samples(const Regression& fit) {
    constexpr std::size_t enough = 8;
    std::array<Vector, 2> scaled;  // slow, fast
    for (std::size_t row = 0; row < samples_.size(); ++row) {
      scaled[samples_[row].fast ? 1 : 0].push_back(fit.residuals[row] / std::sqrt(1 - fit.leverages[row]));
    }
    if (scaled[0].size() >= enough && scaled[1].size() >= enough) {
      const double weight =
          std::clamp(numeric::rms(scaled[0]) / (numeric::rms(scaled[1]) + 1e-12), 0.05, 1.0);
      for (std::size_t row = 0; row < samples_.size(); ++row) {
        weights_[row] = samples_[row].fast ? weight : 1;
      }
    }
  }

  [[nodiscard]] Regression result() const {
    const Vector deviations = priors();
    const Posterior posterior = solve(deviations);
    Regression fit{.map = map_, .noise = noise_, .meridians = terms_.meridians};
    Matrix covariance = posterior.covariance;  // in mm², over the noise's variance
    for (std::size_t j = 0; j < width(); ++j) {
      fit.freedom += 1 - posterior.covariance(j, j);
      for (std::size_t i = 0; i < width(); ++i) {
        covariance(i, j) *= deviations[i] * deviations[j] / (noise_ * noise_);
      }
      if (j < terms_.all.size()) {
        fit.map.terms[terms_.all[j].shape][terms_.all[j].order] = posterior.values[j];
      } else if (j > terms_.all.size()) {
        fit.others.push_back(posterior.values[j]);
        fit.other_deviations.push_back(noise_ * std::sqrt(covariance(j, j)));
      }
    }
    for (std::size_t order = 0; order < rt::tilt_orders; ++order) {
      const std::complex<double> taken = sharpening(cusps_) * fit.map.terms[rt::cusp_shape][order];
      fit.map.terms[rt::cosine_shape(3)][order] -= taken.real();
      fit.map.terms[rt::sine_shape(3)][order] += taken.imag();
    }
    fit.map.terms[0][0] = level_ + posterior.values[terms_.all.size()];
    fit.residuals = posterior.residuals;
    const Matrix spread = numeric::product(equations_.design, covariance);
    for (std::size_t row = 0; row < samples_.size(); ++row) {
      double leverage = 0;
      for (std::size_t j = 0; j < width(); ++j) {
        leverage += spread(row, j) * equations_.design(row, j);
      }
      fit.leverages.push_back(std::clamp(leverage, 0.0, 0.999));
      fit.residuals[row] /= weights_[row];
      fit.noises.push_back(noise_ / weights_[row]);
    }
    return fit;
  }

  const std::vector<Sample>& samples_;
  Start start_;
  Vector weights_;
  std::vector<std::complex<double>> third_harmonics_;
  std::vector<rt::TiltSeries> series_;
  double level_ = 0;
  double spread_ = 0;

  rt::LobeMap map_;
  CuspForm cusps_;
  Terms terms_;
  Vector sizes_;  // of each group, mm
  double noise_ = 0;
  Equations equations_;
};

// `cusped` has `share` in it, and `smooth` the rest.
Regression blended(Regression cusped, const Regression& smooth, double share) {
  const auto mix = [share](double a, double b) { return share * a + (1 - share) * b; };
  const auto mix_all = [&mix](auto& a, const auto& b) { std::ranges::transform(a, b, a.begin(), mix); };
  for (std::size_t shape = 0; shape < rt::shape_count; ++shape) {
    mix_all(cusped.map.terms[shape], smooth.map.terms[shape]);
  }
  for (const auto values : {&Regression::others, &Regression::other_deviations, &Regression::residuals,
                            &Regression::leverages, &Regression::noises}) {
    mix_all(cusped.*values, smooth.*values);
  }
  cusped.noise = mix(cusped.noise, smooth.noise);
  cusped.freedom = mix(cusped.freedom, smooth.freedom);
  return cusped;
}

}  // namespace

Regression regress(const std::vector<Sample>& samples, Richness richness) {
  if (richness == Richness::seat) {
    return Regressor(samples, richness, Start::both).run();
  }
  const auto fit_from = [&](Start start) {
    Regressor regressor(samples, richness, start);
    Regression fit = regressor.run();
    return std::pair{regressor.evidence(), std::move(fit)};
  };
  const auto mixed = fit_from(Start::both);
  const auto sharp = fit_from(Start::cusps);
  const auto& [for_cusps, cusped] = sharp.first > mixed.first ? sharp : mixed;
  const auto [for_smooth, smooth] = fit_from(Start::smooth);
  // Where the touches cannot decide, a map between the two is the least wrong.
  return blended(cusped, smooth, 1 / (1 + std::exp((for_smooth - for_cusps) / 2)));
}

}  // namespace trammel::probe
