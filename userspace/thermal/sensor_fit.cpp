#include "thermal/sensor_fit.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/error.h"
#include "numeric/linear.h"
#include "numeric/statistics.h"

namespace trammel::thermal {
namespace {

constexpr std::size_t fewest_intervals = 3;
constexpr double least_warming = 0.5;  // K
constexpr double typical_lever = 300;  // mm

double as_length(std::size_t term, double value) {
  return term < first_expansion ? value : value * typical_lever;
}

// Those that work now, worked in most refreshes, and changed.
std::vector<std::size_t> usable_sensors(const History& history, std::vector<std::string>& warnings) {
  std::vector<std::size_t> inputs;
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    std::vector<double> readings;
    for (const HistoryRow& row : history) {
      if (const std::optional<double> reading = row.temperatures[input]) {
        readings.push_back(*reading);
      }
    }
    const char* fault = !history.back().temperatures[input] ? "has no reading at the last refresh"
                        : 2 * readings.size() < history.size()
                            ? "has a reading in under half of the refreshes"
                        : numeric::range(readings) < least_warming ? "has hardly changed"
                                                                   : nullptr;
    if (fault == nullptr) {
      inputs.push_back(input);
    } else if (!readings.empty()) {
      warnings.push_back(fmt::format("temperature {} {}, so it is left out", input, fault));
    }
  }
  return inputs;
}

// One row an interval.
struct Changes {
  numeric::Matrix temperatures;
  numeric::Matrix terms;
};

Changes changes_in(const History& history, const std::vector<std::size_t>& inputs) {
  const auto complete = [&](const HistoryRow& row) {
    return std::ranges::all_of(inputs,
                               [&](std::size_t input) { return row.temperatures[input].has_value(); });
  };
  std::vector<std::size_t> ends;
  for (std::size_t i = 1; i < history.size(); ++i) {
    if (!history[i].baseline && complete(history[i]) && complete(history[i - 1])) {
      ends.push_back(i);
    }
  }
  Changes changes{{ends.size(), inputs.size()}, {ends.size(), rt::ThermalTerms::count}};
  for (std::size_t row = 0; row < ends.size(); ++row) {
    const HistoryRow& from = history[ends[row] - 1];
    const HistoryRow& to = history[ends[row]];
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      changes.temperatures(row, i) =
          to.temperatures[inputs[i]].value_or(0) - from.temperatures[inputs[i]].value_or(0);
    }
    for (std::size_t term = 0; term < rt::ThermalTerms::count; ++term) {
      changes.terms(row, term) = to.terms[term] - from.terms[term];
    }
  }
  return changes;
}

struct Ridge {
  numeric::Matrix coefficients;  // sensor by term
  double left = std::numeric_limits<double>::infinity();
};

// Leaving a row out scales its residual by 1 / (1 - leverage), so one fit gives them all.
Ridge fit_ridge(const Changes& changes, double stiffness) {
  const numeric::Matrix& x = changes.temperatures;
  numeric::Matrix normal = numeric::gram(x);
  for (std::size_t i = 0; i < x.cols(); ++i) {
    normal(i, i) += stiffness;
  }
  const std::optional<numeric::Matrix> factor = numeric::cholesky(normal);
  if (!factor) {
    return {};
  }
  const numeric::Matrix spread = numeric::product(x, numeric::invert_cholesky(*factor));
  Ridge ridge{numeric::transposed_product(spread, changes.terms)};
  const numeric::Matrix predicted = numeric::product(x, ridge.coefficients);
  double sum = 0;
  for (std::size_t row = 0; row < x.rows(); ++row) {
    double leverage = 0;
    for (std::size_t i = 0; i < x.cols(); ++i) {
      leverage += spread(row, i) * x(row, i);
    }
    for (std::size_t term = 0; term < rt::ThermalTerms::count; ++term) {
      sum += std::pow(as_length(term, changes.terms(row, term) - predicted(row, term)) / (1 - leverage), 2);
    }
  }
  ridge.left = std::sqrt(sum / static_cast<double>(x.rows()));
  return ridge;
}

}  // namespace

SensorFit fit_sensors(const History& history) {
  SensorFit fit;
  const std::vector<std::size_t> inputs =
      history.empty() ? std::vector<std::size_t>{} : usable_sensors(history, fit.warnings);
  if (inputs.empty()) {
    io::fail(
        "the history has no working temperature that changed by {} K. Wire sensors to volcomp's temperature "
        "pins, and refresh several times while the machine warms up",
        least_warming);
  }
  const Changes changes = changes_in(about_one_origin(history), inputs);
  fit.intervals = changes.terms.rows();
  if (fit.intervals < fewest_intervals) {
    io::fail("the history has {} intervals between refreshes with temperatures, and a fit needs at least {}",
             fit.intervals, fewest_intervals);
  }
  Ridge best;
  for (int step = -8; step <= 6; ++step) {
    Ridge ridge = fit_ridge(changes, std::pow(10.0, 0.5 * step));  // K², from a sensor's resolution up
    if (ridge.left < best.left) {
      best = std::move(ridge);
    }
  }
  fit.left = best.left;
  fit.change = fit_ridge(changes, 1e30).left;  // so stiff that it predicts nothing
  if (!(fit.left < 0.9 * fit.change)) {
    io::fail(
        "the temperatures do not predict the errors: of {:.1f} µm between refreshes they would leave {:.1f}. "
        "Refresh through more warm-ups, or move the sensors to the spindle, the screws and the column",
        fit.change * 1e3, fit.left * 1e3);
  }
  const HistoryRow& last = history.back();
  fit.layer = {last.origin, last.terms};
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    rt::SensorTerms& sensor = fit.layer.sensors[inputs[i]];
    sensor.reference = last.temperatures[inputs[i]].value_or(0);
    for (std::size_t term = 0; term < rt::ThermalTerms::count; ++term) {
      sensor.per_kelvin[term] = best.coefficients(i, term);
    }
  }
  return fit;
}

}  // namespace trammel::thermal
