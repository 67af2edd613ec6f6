#include "realtime/offset_limiter.h"

#include <algorithm>
#include <cmath>

namespace trammel::rt {
namespace {

// The longest step after which steps that shrink by `change` each cycle add up to `distance`.
double braking_step(double distance, double change) {
  const double length = std::abs(distance);
  if (length <= change) {
    return distance;
  }
  const double cycles = std::floor(0.5 + std::sqrt(0.25 + 2 * length / change));
  return std::copysign(length / cycles + 0.5 * change * (cycles - 1), distance);
}

}  // namespace

double OffsetLimiter::follow(double target, const OffsetLimits& limits, double period) {
  if (!std::isfinite(target)) {
    return stop(limits, period);
  }
  target = std::clamp(target, -limits.size, limits.size);
  const double change = limits.acceleration * period * period;
  const double longest = limits.velocity * period;
  const double last_step = velocity_ * period;

  // Keep pace with the target and close the gap. If the target jumped, all of it is gap.
  double pace = target - target_;
  if (std::abs(pace) > longest) {
    pace = 0;
  }
  target_ = target;
  double step = std::clamp(pace + braking_step(target - pace - offset_, change), -longest, longest);

  // The stopping distance is below step^2 / change + |step|; the exact one is needed only near the
  // bounds.
  const double room = limits.size - std::abs(offset_) - std::abs(step);
  if (room * change < step * step) {
    step = std::min(step, std::max(braking_step(limits.size - offset_, change), -longest));
    step = std::max(step, std::min(braking_step(-limits.size - offset_, change), longest));
  }
  step = std::clamp(step, last_step - change, last_step + change);
  offset_ += step;
  velocity_ = step / period;
  return offset_;
}

double OffsetLimiter::stop(const OffsetLimits& limits, double period) {
  const double change = limits.acceleration * period;
  velocity_ -= std::clamp(velocity_, -change, change);
  offset_ += velocity_ * period;
  target_ = offset_;
  return offset_;
}

}  // namespace trammel::rt
