#include "realtime/probe_table.h"

#include <algorithm>
#include <cmath>

namespace trammel::rt {

bool ProbeTable::check(std::size_t step) const {
  const EdgeTable& edge = step == 0 ? trip : release;
  const auto sound = [](const TiltSeries& series) {
    return std::ranges::all_of(series, [](double term) { return std::isfinite(term); });
  };
  return std::ranges::all_of(edge.map.terms, sound) && is_finite(edge.eccentricity) &&
         is_finite(edge.shift) && is_finite(edge.map.cusps.heading) && norm(edge.map.cusps.skew) < 1 &&
         sound({edge.map.lowest_tilt, edge.map.highest_tilt, edge.speed, edge.delay, edge.mean,
                largest_variation, largest_whole});
}

Vec3 probe_correction(const EdgeTable& edge, bool is_release, const Vec3& velocity, double period,
                      const ProbeSettings& settings) {
  const double speed = norm(velocity);
  if (edge.mapped == 0 || speed == 0) {
    return {};
  }
  const Vec3 travel = velocity / speed;
  const Vec3 inward = is_release ? -travel : travel;
  const Vec3 own = settings.spindle_angle == 0 ? inward : rotated(inward, {0, 0, 1}, -settings.spindle_angle);
  double depth = pretravel(edge.map, own) - edge.mean - dot(edge.shift + edge.eccentricity, own);
  double reference = settings.reference_speed > 0 ? settings.reference_speed : edge.speed;
  if (settings.whole_pretravel) {
    // A sphere cannot tell pre-travel straight down from the probe's length, so that stays as it is.
    depth += edge.mean * (1 + own.z);
    reference = edge.speed;
  }
  return -(inward * depth + travel * ((speed - reference) * (edge.delay + period / 2)));
}

}  // namespace trammel::rt
