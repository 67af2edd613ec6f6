#include "probe/regression.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <optional>

#include "io/error.h"
#include "io/units.h"
#include "numeric/linear.h"
#include "numeric/statistics.h"
#include "probe/touches.h"

namespace trammel::probe {
namespace {

using numeric::Matrix;
using numeric::Vector;

constexpr double least_noise = 2e-5;  // mm; keeps the equations well conditioned
constexpr double free_size = 0.1;     // mm: a prior too wide to matter
constexpr std::size_t cusp_orders = 5;
constexpr std::array sharpnesses{0.0, 0.1, 0.19};  // from a rectified sine to about what a rigid seat gives

struct Family {
  std::vector<std::size_t> harmonics;
  std::size_t orders;  // in tilt
  double first_guess;  // of its size, as a share of the samples' spread
  bool of_seat;
};

// Likelier ones first: where the azimuths cannot tell two harmonics apart, the later is left out.
const std::array<Family, 7>& harmonic_families() {
  static const std::array<Family, 7> families{{{{1}, 4, 0.3, true},
                                               {{2}, 4, 0.3, true},
                                               {{3}, 6, 1, true},
                                               {{6}, 5, 0.1, true},
                                               {{4, 5}, 4, 0.1, false},
                                               {{9, 12, 15, 18}, 3, 0.02, true},
                                               {{7, 8, 10, 11, 13, 14, 16, 17}, 2, 0.02, false}}};
  return families;
}

// With few meridians, smooth lobes and cusps explain the same data, and the updates keep to whichever
// they start from.
enum class Start { both, cusps, smooth };

// A term of the map. Its prior deviation is `share` times its group's size.
struct Column {
  std::size_t shape;
  std::size_t order;
  std::size_t group;
  double share;
};

struct Posterior {
  Matrix covariance;           // of the coefficients, each in units of its prior deviation
  Vector scaled;               // their means, in the same units
  Vector values;               // and in mm
  double log_determinant = 0;  // of the inverse of `covariance`
};

double log_determinant_of(const Matrix& factor) {
  double sum = 0;
  for (std::size_t i = 0; i < factor.rows(); ++i) {
    sum += 2 * std::log(factor(i, i));
  }
  return sum;
}

Matrix factor_or_fail(const Matrix& a) {
  std::optional<Matrix> factor = numeric::cholesky(a);
  if (!factor) {
    io::fail("the touches do not determine a map");
  }
  return std::move(*factor);
}

class Regressor {
 public:
  Regressor(const std::vector<Sample>& samples, Richness richness, Start start)
      : samples_(samples), start_(start), weights_(samples.size(), 1.0) {
    Vector values;
    Vector tilts;
    for (const Sample& sample : samples) {
      values.push_back(sample.value);
      tilts.push_back(rt::tilt_of(sample.direction));
    }
    level_ = numeric::median(values);
    spread_ = std::max(numeric::sample_deviation(values), least_noise);
    noise_ = std::max(spread_ / 10, least_noise);
    map_.lowest_tilt = std::ranges::min(tilts);
    map_.highest_tilt = std::ranges::max(tilts);
    tilt_varies_ = map_.highest_tilt - map_.lowest_tilt > 5 * io::radians_per_degree;
    for (const Sample& sample : samples) {
      series_.push_back(rt::tilt_series_at(sample.direction, map_.lowest_tilt, map_.highest_tilt));
      const rt::Shapes shapes = rt::shapes_at(sample.direction, 0);
      third_harmonics_.emplace_back(shapes[rt::cosine_shape(3)], shapes[rt::sine_shape(3)]);
    }
    choose_columns(richness);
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
    const Posterior posterior = solve(priors());
    const Vector residuals = weighted_residuals(posterior);
    double cost = numeric::dot(residuals, residuals) / (noise_ * noise_) +
                  numeric::dot(posterior.scaled, posterior.scaled) + posterior.log_determinant;
    for (const double weight : weights_) {
      cost += 2 * std::log(noise_ / weight);
    }
    cost += cost_of_group * static_cast<double>(std::ranges::count_if(
                                sizes_, [this](double size) { return size > noise_ / 20; }));
    return -cost - (start_ == Start::smooth ? 0 : cost_of_cusps);
  }

 private:
  // How nearly all samples agree on the phase of this harmonic: 1 for N meridians and a multiple of N.
  [[nodiscard]] double coherence(std::size_t harmonic) const {
    std::complex<double> sum;
    double total = 1e-12;
    for (const Sample& sample : samples_) {
      const double weight = 1 - std::min(1.0, sample.direction.z * sample.direction.z);
      sum += std::polar(weight, static_cast<double>(harmonic) * azimuth_of(sample.direction));
      total += weight;
    }
    return std::abs(sum) / total;
  }

  // A shape's level and slope in tilt are one group, and its finer changes another.
  void add_family(const std::vector<std::size_t>& shapes, std::size_t orders, double first_guess) {
    const std::size_t group = sizes_.size();
    sizes_.insert(sizes_.end(), 2, first_guess * spread_);
    for (const std::size_t shape : shapes) {
      const double falling =
          shape == 0
              ? 1
              : std::pow(static_cast<double>(shapes.front() + 1) / static_cast<double>(shape + shape % 2), 2);
      for (std::size_t order = shape == 0 ? 1 : 0; order < (tilt_varies_ ? orders : 1); ++order) {
        columns_.push_back({shape, order, group + (order < 2 ? 0 : 1), falling * std::pow(0.5, order)});
      }
    }
  }

  // The cusps come last.
  void choose_columns(Richness richness) {
    constexpr double alike = 0.7;
    std::array<double, 2 * rt::max_harmonic + 1> coherences{};
    for (std::size_t harmonic = 0; harmonic < coherences.size(); ++harmonic) {
      coherences[harmonic] = coherence(harmonic);
    }
    resolves_lobes_ = *std::max_element(&coherences[1], &coherences[7]) < alike;
    add_family({0}, rt::tilt_orders, 1);
    std::vector<std::size_t> kept{0};
    for (const Family& family : harmonic_families()) {
      std::vector<std::size_t> shapes;
      for (const std::size_t harmonic : family.harmonics) {
        const auto aliases = [&](std::size_t other) {
          return coherences[harmonic + other] > alike ||
                 coherences[std::max(harmonic, other) - std::min(harmonic, other)] > alike;
        };
        if ((family.of_seat || richness == Richness::full) && std::ranges::none_of(kept, aliases)) {
          kept.push_back(harmonic);
          shapes.insert(shapes.end(), {rt::cosine_shape(harmonic), rt::sine_shape(harmonic)});
        }
      }
      const bool stiff = richness == Richness::seat && family.harmonics.front() < 3;
      const bool yields_to_cusps = start_ == Start::cusps && family.harmonics.front() % 3 == 0;
      add_family(shapes, stiff ? 2 : family.orders, family.first_guess * (yields_to_cusps ? 0.03 : 1));
    }
    first_cusp_ = columns_.size();
    add_family({rt::cusp_shape}, cusp_orders, start_ == Start::smooth ? 0 : 3);
  }

  // The design's columns are `columns_`, a constant, and the samples' other causes.
  [[nodiscard]] std::size_t width() const { return columns_.size() + 1 + samples_.front().others.size(); }

  [[nodiscard]] Vector priors() const {
    Vector deviations(width(), free_size);
    std::ranges::transform(columns_, deviations.begin(),
                           [this](const Column& column) { return column.share * sizes_[column.group]; });
    return deviations;
  }

  void build_equations() {
    design_ = Matrix(samples_.size(), width());
    targets_.resize(samples_.size());
    for (std::size_t row = 0; row < samples_.size(); ++row) {
      rt::Shapes shapes = rt::shapes_at(samples_[row].direction, map_.cusp_azimuth);
      shapes[rt::cusp_shape] -= sharpness_ * smooth_lobes(row, map_.cusp_azimuth);
      std::size_t at = 0;
      for (const Column& column : columns_) {
        design_(row, at++) = weights_[row] * shapes[column.shape] * series_[row][column.order];
      }
      design_(row, at++) = weights_[row];
      for (const double other : samples_[row].others) {
        design_(row, at++) = weights_[row] * other;
      }
      targets_[row] = weights_[row] * (samples_[row].value - level_);
    }
    gram_ = numeric::gram(design_);
    moments_ = numeric::transposed_product(design_, targets_);
  }

  [[nodiscard]] Posterior solve(const Vector& priors) const {
    const std::size_t size = width();
    Matrix precision = Matrix::identity(size);
    Vector pull(size);
    for (std::size_t j = 0; j < size; ++j) {
      const double factor = priors[j] / (noise_ * noise_);
      pull[j] = moments_[j] * factor;
      for (std::size_t i = 0; i < size; ++i) {
        precision(i, j) += gram_(i, j) * priors[i] * factor;
      }
    }
    const Matrix factor = factor_or_fail(precision);
    Posterior posterior{numeric::invert_cholesky(factor), numeric::solve_cholesky(factor, pull), Vector(size),
                        log_determinant_of(factor)};
    std::ranges::transform(posterior.scaled, priors, posterior.values.begin(), std::multiplies{});
    return posterior;
  }

  [[nodiscard]] Vector weighted_residuals(const Posterior& posterior) const {
    Vector residuals = numeric::product(design_, posterior.values);
    std::ranges::transform(targets_, residuals, residuals.begin(), std::minus{});
    return residuals;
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
      if (j < columns_.size()) {
        power[columns_[j].group] += posterior.scaled[j] * posterior.scaled[j];
        determined[columns_[j].group] += share;
      }
    }
    for (std::size_t group = 0; group < sizes_.size(); ++group) {
      sizes_[group] = std::min(sizes_[group] * std::sqrt(power[group] / determined[group]), 30 * spread_);
    }
    const Vector residuals = weighted_residuals(posterior);
    const double left = std::max(static_cast<double>(samples_.size()) - freedom, 1.0);
    noise_ = std::max(std::sqrt(numeric::dot(residuals, residuals) / left), least_noise);
  }

  // The third harmonic whose crests lie on the cusps. Taking some of it from them sharpens them.
  [[nodiscard]] double smooth_lobes(std::size_t row, double cusp_azimuth) const {
    return (third_harmonics_[row] * std::polar(1.0, -3 * cusp_azimuth)).real();
  }

  // The azimuth and sharpness with which adding cusps to the rest of the model raises the evidence most.
  void choose_cusps() {
    Vector deviations = priors();
    const std::size_t count = columns_.size() - first_cusp_;
    std::fill_n(&deviations[first_cusp_], count, 0.0);
    const Posterior rest = solve(deviations);
    const Vector residuals = weighted_residuals(rest);
    const auto gain = [&](double azimuth, double sharpness) {
      Matrix cusps(samples_.size(), count);  // in units of the noise
      for (std::size_t row = 0; row < samples_.size(); ++row) {
        const double shape =
            (rt::cusps_at(samples_[row].direction, azimuth) - sharpness * smooth_lobes(row, azimuth)) *
            weights_[row] * 3 * spread_ / noise_;
        for (std::size_t k = 0; k < count; ++k) {
          cusps(row, k) = shape * series_[row][k] * columns_[first_cusp_ + k].share;
        }
      }
      Matrix overlap = numeric::transposed_product(design_, cusps);
      for (std::size_t k = 0; k < count; ++k) {
        for (std::size_t j = 0; j < width(); ++j) {
          overlap(j, k) *= deviations[j] / noise_;
        }
      }
      const Matrix explained =
          numeric::transposed_product(overlap, numeric::product(rest.covariance, overlap));
      return evidence_of(numeric::gram(cusps), explained, numeric::transposed_product(cusps, residuals));
    };
    double best_gain = -std::numeric_limits<double>::infinity();
    double step = 4 * io::radians_per_degree;
    for (const int reach : {15, 3, 3}) {
      const double middle = map_.cusp_azimuth;
      for (int index = -reach; index <= reach; ++index) {
        for (const double sharpness : sharpnesses) {
          if (const double value = gain(middle + index * step, sharpness); value > best_gain) {
            best_gain = value;
            map_.cusp_azimuth = middle + index * step;
            sharpness_ = sharpness;
          }
        }
      }
      step /= 4;
    }
  }

  // Twice the logarithm of the evidence for some further columns, given their products with
  // themselves, the part of those that the model explains, and their products with its residuals.
  [[nodiscard]] double evidence_of(Matrix products, const Matrix& explained, const Vector& pull) const {
    for (std::size_t j = 0; j < pull.size(); ++j) {
      for (std::size_t i = 0; i < pull.size(); ++i) {
        products(i, j) += (i == j ? 1 : 0) - explained(i, j);
      }
    }
    const std::optional<Matrix> factor = numeric::cholesky(products);
    if (!factor) {
      return -std::numeric_limits<double>::infinity();
    }
    return numeric::dot(pull, numeric::solve_cholesky(*factor, pull)) / (noise_ * noise_) -
           log_determinant_of(*factor);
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
    Regression fit{.map = map_, .noise = noise_, .resolves_lobes = resolves_lobes_};
    Matrix covariance = posterior.covariance;  // in mm², over the noise's variance
    for (std::size_t j = 0; j < width(); ++j) {
      fit.freedom += 1 - posterior.covariance(j, j);
      for (std::size_t i = 0; i < width(); ++i) {
        covariance(i, j) *= deviations[i] * deviations[j] / (noise_ * noise_);
      }
      if (j < columns_.size()) {
        fit.map.terms[columns_[j].shape][columns_[j].order] = posterior.values[j];
      } else if (j > columns_.size()) {
        fit.others.push_back(posterior.values[j]);
        fit.other_deviations.push_back(noise_ * std::sqrt(covariance(j, j)));
      }
    }
    for (std::size_t order = 0; order < cusp_orders; ++order) {
      const double taken = sharpness_ * fit.map.terms[rt::cusp_shape][order];
      fit.map.terms[rt::cosine_shape(3)][order] -= taken * std::cos(3 * map_.cusp_azimuth);
      fit.map.terms[rt::sine_shape(3)][order] -= taken * std::sin(3 * map_.cusp_azimuth);
    }
    fit.map.terms[0][0] = level_ + posterior.values[columns_.size()];
    fit.residuals = weighted_residuals(posterior);
    const Matrix spread = numeric::product(design_, covariance);
    for (std::size_t row = 0; row < samples_.size(); ++row) {
      double leverage = 0;
      for (std::size_t j = 0; j < width(); ++j) {
        leverage += spread(row, j) * design_(row, j);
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
  bool tilt_varies_ = false;
  bool resolves_lobes_ = true;

  rt::LobeMap map_;
  double sharpness_ = 0;
  std::vector<Column> columns_;
  std::size_t first_cusp_ = 0;
  Vector sizes_;  // of each group, mm
  double noise_ = 0;

  Matrix design_;
  Vector targets_;
  Matrix gram_;
  Vector moments_;
};

}  // namespace

Regression regress(const std::vector<Sample>& samples, Richness richness) {
  Regressor first(samples, richness, Start::both);
  Regression best = first.run();
  if (richness == Richness::seat) {
    return best;
  }
  double best_evidence = first.evidence();
  for (const Start start : {Start::cusps, Start::smooth}) {
    Regressor other(samples, richness, start);
    Regression fit = other.run();
    if (const double evidence = other.evidence(); evidence > best_evidence) {
      best_evidence = evidence;
      best = std::move(fit);
    }
  }
  return best;
}

}  // namespace trammel::probe
