#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <random>

#include "turning/scan.h"

namespace trammel::turning {

using ErrorFunction = std::function<double(double z)>;

// Park and Park's dry cut: 27 µm undersize after 65 mm, turned from Z65 to Z0.
inline double dry_cut(double z) {
  return -0.027 * (1 - std::exp((z - 65) / 20)) / (1 - std::exp(-65.0 / 20));
}

struct Ripple {
  double amplitude = 0.003;
  double wavelength = 4;
  double phase = 0;
  double noise = 0.0003;
};

inline Scan scan_of(const ErrorFunction& error, double spacing = 0.25, const Ripple& ripple = {},
                    double from = 0, double to = 65) {
  std::mt19937 random(static_cast<unsigned>(1000 * (ripple.wavelength + ripple.phase)));
  std::normal_distribution<double> gaussian;
  Scan scan{"scan.csv"};
  for (int i = 0; to - i * spacing >= from; ++i) {
    const double z = to - i * spacing;
    const double wave = std::sin(2 * std::numbers::pi * z / ripple.wavelength + ripple.phase);
    scan.points.push_back({z, error(z) + ripple.amplitude * wave + ripple.noise * gaussian(random)});
  }
  return scan;
}

inline double worst_difference(const ErrorFunction& a, const ErrorFunction& b, double from = 0,
                               double to = 65) {
  double worst = 0;
  for (int i = 0; from + i * 0.1 <= to; ++i) {
    worst = std::max(worst, std::abs(a(from + i * 0.1) - b(from + i * 0.1)));
  }
  return worst;
}

}  // namespace trammel::turning
