#include "deflection/network.h"

#include <algorithm>
#include <cmath>

#include "numeric/linear.h"
#include "numeric/statistics.h"

namespace trammel::deflection {
namespace {

// The trend is part of the kernel. With this weight it is all but free of the smoothing.
constexpr double trend_weight = 100;

double gaussian(std::span<const double> a, std::span<const double> b, std::span<const double> widths) {
  double squared = 0;
  for (std::size_t k = 0; k < widths.size(); ++k) {
    squared += (a[k] - b[k]) * (a[k] - b[k]) / (widths[k] * widths[k]);
  }
  return std::exp(-squared / 2);
}

class Trainer {
 public:
  Trainer(const std::vector<Inputs>& samples, const std::vector<double>& values)
      : samples_(samples), values_(values) {
    for (std::size_t k = 0; k < samples[0].size(); ++k) {
      const auto [low, high] =
          std::ranges::minmax_element(samples, {}, [&](const Inputs& sample) { return sample[k]; });
      middles_.push_back(((*low)[k] + (*high)[k]) / 2);
      spans_.push_back((*high)[k] - (*low)[k]);
    }
    best_.network.validation_rms = HUGE_VAL;
  }

  Training run() && {
    // A Gaussian narrower than the gaps between the samples would pass its validation and sag between them.
    const double narrowest = std::max(0.7 * widest_gap() / spans_[0], 0.06);
    for (const double others : {3.0, 1.0}) {
      for (int step = 0; 2 * std::pow(0.7, step) > narrowest; ++step) {
        std::vector<double> widths = spans_;
        for (std::size_t k = 0; k < widths.size(); ++k) {
          widths[k] *= k == 0 ? 2 * std::pow(0.7, step) : others;
        }
        try_widths(widths);
      }
      if (spans_.size() == 1) {
        break;
      }
    }
    return std::move(best_);
  }

 private:
  [[nodiscard]] double widest_gap() const {
    std::vector<double> firsts;
    for (const Inputs& sample : samples_) {
      firsts.push_back(sample[0]);
    }
    std::ranges::sort(firsts);
    double gap = 0;
    for (std::size_t i = 1; i < firsts.size(); ++i) {
      gap = std::max(gap, firsts[i] - firsts[i - 1]);
    }
    return gap;
  }

  [[nodiscard]] double scaled(std::size_t sample, std::size_t k) const {
    return (samples_[sample][k] - middles_[k]) / spans_[k];
  }

  // One eigendecomposition serves every smoothing, and gives each left-out error without a refit.
  void try_widths(const std::vector<double>& widths) {
    const std::size_t count = samples_.size();
    numeric::Matrix kernel(count, count);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < count; ++j) {
        kernel(i, j) = gaussian(samples_[i], samples_[j], widths) + trend_weight;
        for (std::size_t k = 0; k < widths.size(); ++k) {
          kernel(i, j) += trend_weight * scaled(i, k) * scaled(j, k);
        }
      }
    }
    const numeric::SymmetricEigen eigen = numeric::symmetric_eigen(kernel);
    const numeric::Vector projected = numeric::transposed_product(eigen.vectors, values_);
    for (int half_decades = -2; half_decades <= 14; ++half_decades) {
      const double smoothing = std::pow(10.0, -half_decades / 2.0);
      std::vector<double> weights(count);
      std::vector<double> errors(count);  // first the diagonal of the inverse
      for (std::size_t mode = 0; mode < count; ++mode) {
        const double inverse = 1 / (std::max(eigen.values[mode], 0.0) + smoothing);
        for (std::size_t i = 0; i < count; ++i) {
          weights[i] += eigen.vectors(i, mode) * projected[mode] * inverse;
          errors[i] += eigen.vectors(i, mode) * eigen.vectors(i, mode) * inverse;
        }
      }
      std::ranges::transform(weights, errors, errors.begin(), std::divides<>());
      // Wide and smooth are tried first, and give way only to a clear gain.
      if (const double rms = numeric::rms(errors); rms < 0.98 * best_.network.validation_rms) {
        best_ = {{widths, samples_, weights, trend_of(weights), smoothing, rms}, errors};
      }
    }
  }

  [[nodiscard]] std::vector<double> trend_of(const std::vector<double>& weights) const {
    std::vector<double> trend(spans_.size() + 1);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      trend[0] += trend_weight * weights[i];
      for (std::size_t k = 0; k < spans_.size(); ++k) {
        const double slope = trend_weight * weights[i] * scaled(i, k) / spans_[k];
        trend[k + 1] += slope;
        trend[0] -= slope * middles_[k];
      }
    }
    return trend;
  }

  const std::vector<Inputs>& samples_;
  const std::vector<double>& values_;
  std::vector<double> middles_;
  std::vector<double> spans_;
  Training best_;
};

}  // namespace

double Network::operator()(std::span<const double> inputs) const {
  double value = trend[0];
  for (std::size_t k = 0; k < widths.size(); ++k) {
    value += trend[k + 1] * inputs[k];
  }
  for (std::size_t i = 0; i < centres.size(); ++i) {
    value += weights[i] * gaussian(inputs, centres[i], widths);
  }
  return value;
}

Training train(const std::vector<Inputs>& samples, const std::vector<double>& values) {
  return Trainer(samples, values).run();
}

}  // namespace trammel::deflection
