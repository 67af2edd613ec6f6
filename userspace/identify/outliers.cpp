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

struct Suspect {
  const Reading* reading;
  double distance;
};

std::string millimetres(double value) {
  return io::trimmed(value, value < 0.01 ? 4 : value < 0.1 ? 3 : 2) + " mm";
}

// Chance exceeds the first score in about one set of readings in eight, and the second in one in 50,000.
double suspicious_score(const Fit& fit) { return 2 * std::log(static_cast<double>(fit.checks.size())) + 6.5; }
double certain_score(const Fit& fit) { return suspicious_score(fit) + 18; }

double largest_residual(const Fit& fit) {
  double largest = 0;
  for (const Vec3& residual : fit.after) {
    largest = std::max(largest, norm(residual));
  }
  return largest;
}

Outlier reading_outlier(const Suspect& suspect, const Fit& rest) {
  const Reading& reading = *suspect.reading;
  const bool several = rest.layout.poses.size() > 1;
  const double others = largest_residual(rest);
  return {
      reading.where,
      fmt::format("feature {}{} lies {} from the fit, the others within {}. Clean it and probe again, or "
                  "pass --drop {}{}.",
                  reading.feature, several ? " in pose " + reading.pose : "", millimetres(suspect.distance),
                  millimetres(std::max(others, 1e-4)), several ? reading.pose + ":" : "", reading.feature),
      suspect.distance > std::max(least_serious, 3 * others)};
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

}  // namespace

std::vector<Outlier> find_outliers(const Fit& fit, const Artifact& artifact) {
  std::vector<Suspect> suspects;
  std::size_t proven = 0;
  Fit rest = fit;
  Fit clean = fit;
  for (int round = 0; round < max_rounds && suspects.size() <= fit.after.size() / 5; ++round) {
    const auto worst = std::max_element(rest.checks.begin(), rest.checks.end(),
                                        [](const Check& a, const Check& b) { return a.score < b.score; });
    if (worst->score < suspicious_score(rest) || worst->distance < least_named ||
        worst - rest.checks.begin() >= std::ssize(rest.after)) {
      break;
    }
    const bool certain = worst->score > certain_score(rest);
    const double threshold = std::min(worst->score, std::max(certain_score(rest), 0.7 * worst->score));
    std::vector<const Reading*> kept;
    std::set<std::size_t> features;  // a bad reading puts the other readings of its feature in doubt too
    features.insert(rest.layout.sightings[static_cast<std::size_t>(worst - rest.checks.begin())].feature);
    for (std::size_t i = 0; i < rest.after.size(); ++i) {
      const Sighting& sighting = rest.layout.sightings[i];
      const Check& check = rest.checks[i];
      if (&check == &*worst || (check.score >= threshold && features.insert(sighting.feature).second)) {
        suspects.push_back({sighting.reading, check.distance});
      } else {
        kept.push_back(sighting.reading);
      }
    }
    try {
      rest = fit_machine(lay_out(kept, artifact), rest.basis.geometry().chain);
    } catch (const io::Error&) {
      proven = certain ? suspects.size() : proven;  // too few are left to fit
      break;
    }
    if (certain) {
      proven = suspects.size();
      clean = rest;
    }
  }
  suspects.resize(proven);
  std::stable_sort(suspects.begin(), suspects.end(),
                   [](const Suspect& a, const Suspect& b) { return a.distance > b.distance; });
  std::vector<Outlier> outliers;
  outliers.reserve(suspects.size() + 1);
  for (const Suspect& suspect : suspects) {
    outliers.push_back(reading_outlier(suspect, clean));
  }
  if (const std::optional<Outlier> length = length_outlier(clean)) {
    outliers.push_back(*length);
  }
  return outliers;
}

}  // namespace trammel::identify
