// A radial-basis-function network: a Gaussian on each sample, over a linear trend.
#pragma once

#include <span>
#include <vector>

namespace trammel::deflection {

using Inputs = std::vector<double>;

struct Network {
  std::vector<double> widths{};  // for each input, in its units
  std::vector<Inputs> centres{};
  std::vector<double> weights{};  // for each centre
  std::vector<double> trend{};    // the constant, then a slope for each input
  double smoothing = 0;
  double validation_rms = 0;  // of each sample's error when it is left out

  [[nodiscard]] double operator()(std::span<const double> inputs) const;
};

struct Training {
  Network network;
  std::vector<double> left_out_errors;  // value minus prediction, for each sample
};

/// Chooses the widths and the smoothing by leave-one-out cross-validation. The first input has a width of its
/// own, and the others share one. Every input must vary.
Training train(const std::vector<Inputs>& samples, const std::vector<double>& values);

}  // namespace trammel::deflection
