#include "realtime/gauge_sampler.h"

#include <algorithm>
#include <cmath>

namespace trammel::rt {

std::optional<GaugeSample> GaugeSampler::update(const GaugeInputs& in, double period) {
  newest_ = (newest_ + 1) % history_cycles;
  history_[newest_] = in.position;
  recorded_ = std::min(recorded_ + 1, history_cycles);

  // A reading that is not valid leaves the flag as it was.
  const bool readable = in.valid && std::isfinite(in.reading);
  if (readable) {
    overtravel_ = in.reading > (overtravel_ ? std::min(in.release, in.limit) : in.limit);
  }

  const std::optional<Vec3> then = position_before((in.delay + age_of(in, period)) / period);
  const GaugeSample sample{then.value_or(in.position), in.reading, readable && then && is_finite(*then)};

  since_sample_ += period;
  const bool by_time = in.interval > 0 && since_sample_ > in.interval - period / 2;
  const bool by_distance = in.distance > 0 && !(norm(sample.position - sampled_at_) < in.distance);
  const bool every_cycle = !(in.interval > 0 || in.distance > 0);
  const bool due = in.arm && (!armed_ || by_time || by_distance || every_cycle);
  armed_ = in.arm;
  if (!due) {
    return std::nullopt;
  }
  since_sample_ = 0;
  sampled_at_ = sample.position;
  return sample;
}

// The source reports less often than the servo thread runs, and not at all once it has died.
double GaugeSampler::age_of(const GaugeInputs& in, double period) {
  since_report_ = in.age != 0 && in.age == reported_age_ ? since_report_ + period : 0;
  reported_age_ = in.age;
  return in.age + since_report_;
}

std::optional<Vec3> GaugeSampler::position_before(double cycles) const {
  if (!(cycles >= 0 && cycles <= static_cast<double>(recorded_ - 1))) {
    return std::nullopt;
  }
  const auto whole = static_cast<std::size_t>(cycles);
  const Vec3& later = history_[(newest_ + history_cycles - whole) % history_cycles];
  const Vec3& earlier = history_[(newest_ + history_cycles - whole - 1) % history_cycles];
  return later + (earlier - later) * (cycles - static_cast<double>(whole));
}

}  // namespace trammel::rt
