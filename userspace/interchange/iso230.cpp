#include "interchange/iso230.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "numeric/statistics.h"

namespace trammel::interchange {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t runs_in_standard = 5;

// Figures of these means and deviations, whichever directions they come from.
DirectionFigures figures_of(std::vector<double> means, std::vector<double> deviations, bool repeated) {
  if (means.empty()) {
    return {unknown, unknown, unknown};
  }
  std::vector<double> bounds;
  for (std::size_t i = 0; i < means.size(); ++i) {
    bounds.insert(bounds.end(), {means[i] - 2 * deviations[i], means[i] + 2 * deviations[i]});
  }
  return {repeated ? numeric::range(bounds) : unknown, numeric::range(means),
          repeated ? 4 * numeric::largest_magnitude(deviations) : unknown, std::move(means),
          std::move(deviations)};
}

}  // namespace

Iso230 iso230(const Runs& runs) {
  Iso230 result;
  std::size_t fewest = std::numeric_limits<std::size_t>::max();
  std::size_t most = 0;
  for (const Target& target : runs) {
    result.targets.push_back(target.position);
    for (const auto& [values, into] :
         {std::pair{&target.forward, &result.forward}, {&target.reverse, &result.reverse}}) {
      if (!values->empty()) {
        into->means.push_back(numeric::mean(*values));
        into->deviations.push_back(numeric::sample_deviation(*values));
        fewest = std::min(fewest, values->size());
        most = std::max(most, values->size());
      }
    }
  }
  const bool repeated = fewest > 1;
  const DirectionFigures& up = result.forward =
      figures_of(result.forward.means, result.forward.deviations, repeated);
  const DirectionFigures& down = result.reverse =
      figures_of(result.reverse.means, result.reverse.deviations, repeated);
  const auto joined = [](std::vector<double> a, const std::vector<double>& b) {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  };
  const DirectionFigures both =
      figures_of(joined(up.means, down.means), joined(up.deviations, down.deviations), repeated);
  result.accuracy = both.accuracy;
  result.systematic = both.systematic;
  result.repeatability = both.repeatability;

  if (up.means.empty() || down.means.empty()) {
    result.reversal = result.mean_reversal = result.mean_range = unknown;
    result.warnings.emplace_back(
        "all the runs go one way, so B and M are unknown, and A, E and R hold for that way only");
  } else {
    std::vector<double> reversals;
    std::vector<double> middles;
    for (std::size_t i = 0; i < runs.size(); ++i) {
      reversals.push_back(up.means[i] - down.means[i]);
      middles.push_back((up.means[i] + down.means[i]) / 2);
      const double spread = 2 * up.deviations[i] + 2 * down.deviations[i] + std::abs(reversals[i]);
      result.repeatability = repeated ? std::max(result.repeatability, spread) : unknown;
    }
    result.reversal = numeric::largest_magnitude(reversals);
    result.mean_reversal = numeric::mean(reversals);
    result.mean_range = numeric::range(middles);
  }
  if (!repeated) {
    result.warnings.emplace_back("a target has only one run in a direction, so A and R are unknown");
  } else if (fewest < runs_in_standard) {
    result.warnings.push_back(fmt::format(
        "a target has only {} runs in a direction, and ISO 230-2 asks for {}", fewest, runs_in_standard));
  } else if (fewest != most) {
    result.warnings.push_back(
        fmt::format("the targets have from {} to {} runs in a direction", fewest, most));
  }
  return result;
}

}  // namespace trammel::interchange
