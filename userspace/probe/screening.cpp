#include "probe/screening.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "io/units.h"
#include "numeric/linear.h"
#include "numeric/statistics.h"

namespace trammel::probe {
namespace {

constexpr double least_fault = 0.0015;  // mm: anything smaller does little harm

// The shift that best explains some residuals, from running sums.
class ShiftFit {
 public:
  void add(const Vec3& normal, double residual) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      rows_[axis] += normal * normal[axis];
    }
    pull_ += normal * residual;
  }
  [[nodiscard]] Vec3 shift() const {
    const auto& [a, b, c] = rows_;
    return (cross(b, c) * pull_.x + cross(c, a) * pull_.y + cross(a, b) * pull_.z) / dot(a, cross(b, c));
  }
  [[nodiscard]] double explained() const { return dot(shift(), pull_); }

 private:
  std::array<Vec3, 3> rows_{{{0.5, 0, 0}, {0, 0.5, 0}, {0, 0, 0.5}}};  // a ridge, for level touches
  Vec3 pull_;
};

struct Break {
  std::size_t sample = 0;
  double share = 0;  // of the errors' squares that it explains
};

// Where one shift before and another after explain most.
Break likeliest_break(const std::vector<double>& errors, const std::vector<Vec3>& normals) {
  constexpr std::size_t shortest_run = 10;
  std::vector<ShiftFit> from(errors.size() + 1);
  for (std::size_t i = errors.size(); i-- > 0;) {
    from[i] = from[i + 1];
    from[i].add(normals[i], errors[i]);
  }
  const double squares = numeric::dot(errors, errors);
  ShiftFit before;
  Break best;
  for (std::size_t i = 0; i + shortest_run <= errors.size(); ++i) {
    if (const double share = (before.explained() + from[i].explained()) / squares;
        i >= shortest_run && share > best.share) {
      best = {i, share};
    }
    before.add(normals[i], errors[i]);
  }
  return best;
}

// A map takes up part of a slip, so each guess at one is tried by fitting it together with a new map.
std::optional<Slip> find_slip(const std::vector<Sample>& samples, const std::vector<Vec3>& normals,
                              const Regression& plain, double lobing) {
  constexpr int most_guesses = 4;
  constexpr double worth_trying = 0.08;
  constexpr double convincing = 0.6;  // the noise with a slip, over that without
  std::vector<double> errors = plain.residuals;
  const double clip = 4 * numeric::robust_deviation(errors);  // so that one speck is no slip
  for (double& error : errors) {
    error = std::clamp(error, -clip, clip);
  }
  Slip slip;
  for (int guess = 0; guess < most_guesses; ++guess) {
    const Break at = likeliest_break(errors, normals);
    if (at.share < worth_trying || at.sample == slip.sample) {
      break;
    }
    const auto lever = [&](std::size_t i) { return i < at.sample ? Vec3{} : normals[i]; };
    std::vector<Sample> slipped = samples;
    for (std::size_t i = 0; i < slipped.size(); ++i) {
      slipped[i].others.insert(slipped[i].others.begin(), {lever(i).x, lever(i).y, lever(i).z});
    }
    const Regression fit = regress(slipped, Richness::seat);
    const Vec3 shift{fit.others[0], fit.others[1], fit.others[2]};
    for (std::size_t i = 0; i < errors.size(); ++i) {
      errors[i] = fit.residuals[i] + dot(shift, lever(i));
    }
    slip = {at.sample, norm(shift), fit.noise};
  }
  return slip.noise < convincing * plain.noise && slip.distance > std::max(least_fault, lobing / 5)
             ? std::optional(slip)
             : std::nullopt;
}

// The worst of the samples that lie too far from the fit. A bad touch drags its neighbours off too,
// so lesser ones must wait for a fit without it.
std::vector<Stray> worst_strays(const Regression& fit, double lobing) {
  constexpr double deviations = 6;
  constexpr double most_leverage = 0.75;  // above it, too little else speaks for that direction
  std::vector<double> scores;
  for (std::size_t i = 0; i < fit.residuals.size(); ++i) {
    scores.push_back(fit.residuals[i] / (fit.noises[i] * std::sqrt(1 - fit.leverages[i])));
  }
  const double least_score = deviations * numeric::robust_deviation(scores);
  std::vector<Stray> strays;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const double excess = fit.residuals[i] / (1 - fit.leverages[i]);
    if (std::abs(scores[i]) > least_score && fit.leverages[i] < most_leverage &&
        std::abs(excess) > std::max(least_fault, lobing / 10)) {
      strays.push_back({i, excess});
    }
  }
  std::ranges::sort(strays, {}, [](const Stray& stray) { return -std::abs(stray.excess); });
  const double worst = strays.empty() ? 0 : std::abs(strays.front().excess);
  std::erase_if(strays, [worst](const Stray& stray) { return std::abs(stray.excess) < 0.6 * worst; });
  return strays;
}

// Among few samples, one bad one swells the noise enough to hide in it. It shows when it is left out.
std::vector<Stray> hidden_stray(std::vector<Sample> samples, const Regression& fit) {
  constexpr std::size_t fewest_samples = 30;
  constexpr double convincing = 0.5;  // the noise without it, over that with it
  if (samples.size() < fewest_samples || fit.noise < least_fault / 3) {
    return {};
  }
  const auto earliest = std::ranges::min_element(fit.residuals) - fit.residuals.begin();
  const auto index = static_cast<std::size_t>(earliest);
  const double excess = fit.residuals[index] / (1 - fit.leverages[index]);
  samples.erase(samples.begin() + earliest);
  if (-excess < 2 * least_fault || regress(samples, Richness::seat).noise > convincing * fit.noise) {
    return {};
  }
  return {{index, excess}};
}

// Dust settles on top, where no other ring of touches can contradict it. Pre-travel rises from there no
// faster than a cone, so the two lowest rings say how early the top may be.
std::vector<Stray> strays_on_top(const std::vector<Sample>& samples, const rt::LobeMap& map, double lobing) {
  constexpr double top = 3 * io::radians_per_degree;
  constexpr double highest_first_ring = 25 * io::radians_per_degree;
  constexpr double least_speck = 0.004;  // mm
  double first_ring = map.highest_tilt;
  for (const Sample& sample : samples) {
    const double tilt = rt::tilt_of(sample.direction);
    first_ring = tilt > top ? std::min(first_ring, tilt) : first_ring;
  }
  rt::LobeMap mean = map;
  std::fill(mean.terms.begin() + 1, mean.terms.end(), rt::TiltSeries{});
  const auto at = [&mean](double tilt) { return rt::pretravel(mean, rt::direction_at(tilt, 0)); };
  const double excess = at(0) - (2 * at(first_ring) - at(2 * first_ring));
  std::vector<Stray> strays;
  if (first_ring < highest_first_ring && -excess > std::max(least_speck, lobing / 2)) {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      if (rt::tilt_of(samples[i].direction) <= top) {
        strays.push_back({i, excess});
      }
    }
  }
  return strays;
}

}  // namespace

Screening screen(const std::vector<Sample>& samples, const std::vector<Vec3>& normals) {
  constexpr int most_rounds = 6;
  std::vector<std::size_t> kept(samples.size());
  std::iota(kept.begin(), kept.end(), 0);
  Screening screening;
  for (int round = 0; round < most_rounds && 4 * kept.size() >= 3 * samples.size(); ++round) {
    std::vector<Sample> remaining;
    std::vector<double> values;
    for (const std::size_t index : kept) {
      remaining.push_back(samples[index]);
      values.push_back(samples[index].value);
    }
    const Regression fit = regress(remaining, Richness::seat);
    screening.noise = fit.noise;
    screening.earliest =
        kept[static_cast<std::size_t>(std::ranges::min_element(fit.residuals) - fit.residuals.begin())];
    const double lobing = numeric::quantile(values, 0.9) - numeric::quantile(values, 0.1);
    if (round == 0) {
      screening.slip = find_slip(samples, normals, fit, lobing);
    }
    std::vector<Stray> strays = worst_strays(fit, lobing);
    // Dirt trips the probe early. What is late may be a cusp that stands taller than the other two.
    if (!strays.empty() && strays.front().excess > 0) {
      strays = worst_strays(regress(remaining, Richness::full), lobing);
    }
    if (strays.empty()) {
      strays = hidden_stray(remaining, fit);
    }
    if (strays.empty()) {
      strays = strays_on_top(remaining, fit.map, lobing);
    }
    if (strays.empty()) {
      break;
    }
    for (Stray& stray : strays) {
      stray.sample = kept[stray.sample];
      screening.strays.push_back(stray);
    }
    for (const Stray& stray : strays) {
      std::erase(kept, stray.sample);
    }
  }
  // A patch of dirt that one run of touches meets can pass for a slip, but explains them better.
  if (screening.slip && screening.noise < screening.slip->noise) {
    screening.slip.reset();
  }
  return screening;
}

}  // namespace trammel::probe
