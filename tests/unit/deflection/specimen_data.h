#pragma once

#include <fmt/core.h>

#include <cmath>
#include <functional>
#include <random>
#include <string>

#include "deflection/fit.h"

namespace trammel::deflection {

inline double true_centre(double depth) { return 0.12 * std::pow(depth, 0.8); }
inline double true_width(double depth) { return 0.03 * depth; }

/// Twenty depths up to `deepest` and five heights. `extra` ends each row.
inline std::string specimen_rows(const std::function<double(double)>& centre, double deepest,
                                 double noise = 0, const std::string& extra = "") {
  std::mt19937 random(7);
  std::normal_distribution<double> touch;
  std::string rows;
  for (int n = 1; n <= 20; ++n) {
    const double depth = deepest * n / 20;
    for (const double shape : {-0.5, 0.1, 0.5, 0.4, 0.3}) {
      rows += fmt::format("{},{},{}{}\n", depth, 6 * shape,
                          centre(depth) + shape * true_width(depth) + noise * touch(random), extra);
    }
  }
  return rows;
}

inline Fit fit_table(const std::string& table) {
  Specimens specimens;
  add_measurements(specimens, io::Csv::parse(table, "s.csv", {"radial_depth", "z", "error"}));
  return fit_model(specimens);
}

}  // namespace trammel::deflection
