#include "probe/screening.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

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

std::optional<Slip> find_slip(std::vector<double> residuals, const std::vector<Vec3>& normals) {
  constexpr std::size_t shortest_run = 10;
  constexpr double convincing = 0.6;                             // of the residuals' squares
  const double clip = 4 * numeric::robust_deviation(residuals);  // so that one speck is no slip
  for (double& residual : residuals) {
    residual = std::clamp(residual, -clip, clip);
  }
  const std::size_t count = residuals.size();
  std::vector<ShiftFit> from(count + 1);
  for (std::size_t i = count; i-- > 0;) {
    from[i] = from[i + 1];
    from[i].add(normals[i], residuals[i]);
  }
  ShiftFit before;
  Slip slip;
  double best = convincing * numeric::dot(residuals, residuals);
  for (std::size_t i = 0; i + shortest_run <= count; ++i) {
    if (const double explained = before.explained() + from[i].explained();
        i >= shortest_run && explained > best) {
      best = explained;
      slip = {i, norm(from[i].shift() - before.shift())};
    }
    before.add(normals[i], residuals[i]);
  }
  return slip.distance > least_fault ? std::optional(slip) : std::nullopt;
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
    if (round == 0 && (screening.slip = find_slip(fit.residuals, normals))) {
      break;
    }
    std::vector<Stray> strays =
        worst_strays(fit, numeric::quantile(values, 0.9) - numeric::quantile(values, 0.1));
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
  return screening;
}

}  // namespace trammel::probe
