#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "realtime/vec3.h"

namespace trammel::rt {

// gaugescan's stream is the one that `halsampler -c CHANNEL` reads. Its channels count down from the
// last, since sampler(9)'s count up from 0.
inline constexpr int sampler_key = 0x48534130;
inline constexpr int first_gauge_channel = 7;
inline constexpr double no_gauge_limit = 1e20;

struct GaugeSample {
  Vec3 position{};  // where the axes were when the gauge measured
  double reading = 0;
  bool valid = false;
};

// Lengths may be in any one unit. Times are seconds.
struct GaugeInputs {
  Vec3 position{};
  double reading = 0;  // rises as the gauge is pressed in
  bool valid = true;
  double age = 0;    // of the reading, from a source that reports it
  double delay = 0;  // of the gauge itself
  bool arm = false;
  double interval = 0;  // a sample is due after this time or this distance, whichever comes first;
  double distance = 0;  // 0 leaves one out, and with neither every cycle gives a sample
  double limit = 0;     // over-travel begins above this reading...
  double release = 0;   // ...and ends below this one
};

// Pairs each reading with the position at which it was made. Exact for motion at constant velocity.
class GaugeSampler {
 public:
  static constexpr std::size_t history_cycles = 4096;  // a reading older than this is not valid

  // Once a cycle, armed or not. Returns a sample when one is due.
  std::optional<GaugeSample> update(const GaugeInputs& in, double period);
  [[nodiscard]] bool overtravel() const { return overtravel_; }

 private:
  double age_of(const GaugeInputs& in, double period);
  [[nodiscard]] std::optional<Vec3> position_before(double cycles) const;

  std::array<Vec3, history_cycles> history_{};
  std::size_t newest_ = 0;
  std::size_t recorded_ = 0;
  double reported_age_ = 0;
  double since_report_ = 0;
  bool armed_ = false;
  double since_sample_ = 0;
  Vec3 sampled_at_{};
  bool overtravel_ = false;
};

}  // namespace trammel::rt
