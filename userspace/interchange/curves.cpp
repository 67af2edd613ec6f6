#include "interchange/curves.h"

#include <algorithm>
#include <cmath>

namespace trammel::interchange {

model::Curve sampled(std::vector<double> positions, const std::function<double(double, double)>& value) {
  constexpr double same_position = 1e-4;  // mm; so they still ascend in a file with six decimals of an inch
  std::ranges::sort(positions);
  model::Curve curve;
  curve.source = model::Source::Imported;
  for (const double position : positions) {
    if (curve.positions.empty() || position - curve.positions.back() >= same_position) {
      curve.positions.push_back(position);
      curve.values.push_back(value(position, 1));
      curve.reverse.push_back(value(position, -1));
    }
  }
  if (curve.reverse == curve.values) {
    curve.reverse.clear();
  }
  return curve;
}

double thin(model::Curve& curve, std::size_t most) {
  if (curve.positions.size() <= most) {
    return 0;
  }
  // Each round takes in the sample that lies furthest from the line between the kept ones around it.
  std::vector<std::size_t> kept{0, curve.positions.size() - 1};
  std::vector<double> gaps(curve.positions.size());
  const auto measure_gaps = [&](std::size_t low, std::size_t high) {
    gaps[low] = gaps[high] = -1;
    for (std::size_t i = low + 1; i < high; ++i) {
      const double t =
          (curve.positions[i] - curve.positions[low]) / (curve.positions[high] - curve.positions[low]);
      const auto gap = [&](const std::vector<double>& v) {
        return v.empty() ? 0 : std::abs(v[i] - std::lerp(v[low], v[high], t));
      };
      gaps[i] = std::max(gap(curve.values), gap(curve.reverse));
    }
  };
  measure_gaps(kept[0], kept[1]);
  while (kept.size() < most) {
    const auto worst = static_cast<std::size_t>(std::ranges::max_element(gaps) - gaps.begin());
    const auto place = kept.insert(std::ranges::upper_bound(kept, worst), worst);
    measure_gaps(*(place - 1), worst);
    measure_gaps(worst, *(place + 1));
  }
  for (std::vector<double>* samples : {&curve.positions, &curve.values, &curve.reverse, &curve.uncertainty}) {
    if (!samples->empty()) {
      std::ranges::transform(kept, samples->begin(), [&](std::size_t i) { return (*samples)[i]; });
      samples->resize(most);
    }
  }
  return *std::ranges::max_element(gaps);
}

}  // namespace trammel::interchange
