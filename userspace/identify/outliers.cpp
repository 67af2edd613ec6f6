#include "identify/outliers.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "io/number.h"

namespace trammel::identify {
namespace {

constexpr int max_rounds = 6;
constexpr double least_named = 0.001;    // mm
constexpr double least_serious = 0.003;  // mm

std::string millimetres(double value) {
  return io::trimmed(value, value < 0.01 ? 4 : value < 0.1 ? 3 : 2) + " mm";
}

// Chance exceeds the first score in about one set of readings in eight, and the second in one in 50,000.
double suspicious_score(const Fit& fit) { return 2 * std::log(static_cast<double>(fit.checks.size())) + 6.5; }
double certain_score(const Fit& fit) { return suspicious_score(fit) + 18; }

Outlier reading_outlier(const Fit& rest, std::size_t sighting, double others) {
  const Reading& reading = *rest.layout.sightings[sighting].reading;
  const double distance = rest.checks[sighting].distance;
  const bool several = rest.layout.poses.size() > 1;
  return {
      reading.where,
      fmt::format("feature {}{} lies {} from the fit, the others within {}. Clean it and probe again, or "
                  "pass --drop {}{}.",
                  reading.feature, several ? " in pose " + reading.pose : "", millimetres(distance),
                  millimetres(std::max(others, 1e-4)), several ? reading.pose + ":" : "", reading.feature),
      distance > std::max(least_serious, 3 * others)};
}

std::optional<Outlier> length_outlier(const Fit& fit) {
  const auto first = fit.checks.begin() + std::ssize(fit.layout.sightings);
  const auto worst = std::max_element(first, fit.checks.end(),
                                      [](const Check& a, const Check& b) { return a.score < b.score; });
  if (worst == fit.checks.end() || worst->score < certain_score(fit) || worst->distance < least_named) {
    return std::nullopt;
  }
  const KnownLength& known = *fit.layout.gauges[static_cast<std::size_t>(worst - first)].known;
  return Outlier{
      known.where,
      fmt::format("the length from {} to {} differs by {} from what the readings and the other lengths give. "
                  "Measure the lengths again, or state their uncertainty in a column of that name.",
                  known.feature_a, known.feature_b, millimetres(worst->distance)),
      worst->distance > least_serious};
}

// The layout with the worst readings muted; nothing if none is suspect. Among few readings two bad ones can
// both look usual, so there the worst are tried anyway.
std::optional<Layout> with_suspects_muted(const Fit& fit, int round) {
  Layout layout = fit.layout;
  std::vector<std::size_t> heard;
  for (std::size_t i = 0; i < layout.sightings.size(); ++i) {
    if (!layout.sightings[i].muted) {
      heard.push_back(i);
    }
  }
  std::sort(heard.begin(), heard.end(),
            [&](std::size_t a, std::size_t b) { return fit.checks[a].score > fit.checks[b].score; });
  const Check worst = fit.checks[heard[0]];

  const bool suspect = worst.score > suspicious_score(fit) || (round < 3 && heard.size() < 60);
  const bool length_is_worse = std::any_of(
      fit.checks.begin() + std::ssize(layout.sightings), fit.checks.end(),
      [&](const Check& check) { return check.score > std::max(worst.score, certain_score(fit)); });
  if (!suspect || length_is_worse || worst.distance < least_named ||
      4 * heard.size() < 3 * layout.sightings.size()) {
    return std::nullopt;
  }
  std::set<std::size_t> features;  // a bad reading puts the other readings of its feature in doubt too
  for (const std::size_t i : heard) {
    if (i == heard[0] || fit.checks[i].score > std::max(certain_score(fit), 0.7 * worst.score)) {
      layout.sightings[i].muted = features.insert(layout.sightings[i].feature).second;
    }
  }
  place_poses(layout);
  return layout;
}

}  // namespace

std::vector<Outlier> find_outliers(const Fit& fit) {
  Fit rest = fit;
  for (int round = 0; round < max_rounds && rest.equations.freedom > rest.posterior.parameters + 10;
       ++round) {
    const std::optional<Layout> layout = with_suspects_muted(rest, round);
    if (!layout) {
      break;
    }
    rest = fit_machine(*layout, rest.basis.geometry().chain);
  }
  std::vector<std::size_t> bad;
  double others = 0;
  for (std::size_t i = 0; i < rest.after.size(); ++i) {
    if (rest.layout.sightings[i].muted && rest.checks[i].score > certain_score(rest) &&
        rest.checks[i].distance > least_named) {
      bad.push_back(i);
    } else {
      others = std::max(others, norm(rest.after[i]));
    }
  }
  std::stable_sort(bad.begin(), bad.end(), [&](std::size_t a, std::size_t b) {
    return rest.checks[a].distance > rest.checks[b].distance;
  });
  std::vector<Outlier> outliers;
  outliers.reserve(bad.size() + 1);
  for (const std::size_t sighting : bad) {
    outliers.push_back(reading_outlier(rest, sighting, others));
  }
  if (const std::optional<Outlier> length = length_outlier(rest)) {
    outliers.push_back(*length);
  }
  return outliers;
}

}  // namespace trammel::identify
