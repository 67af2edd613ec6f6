// Warm-up and cool-down. Four masses of the machine each near their own steady temperature with
// their own time constant, and each distorts the machine in its own way. At full load they end at
// the change that Kim and Chung measured between cold and hot.

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "hal_components/simplant/part.h"

namespace trammel::simplant {
namespace {

struct Mass {
  double time_constant;   // s
  double spindle_share;   // of its heat; the rest comes from the axes
  double rise;            // K, at full load
  Distortion distortion;  // at full load
};

// The spindle, the screws, the column, and the bed, which has no sensor.
constexpr std::array<Mass, 4> masses{{
    {20 * 60, 1.0, 14, {{0.002, 0.009, -0.016}, {}, {0, 6e-6, -4e-6}}},
    {45 * 60, 0.0, 8, {{0.006, 0.004, -0.002}, {-8e-6, -32e-6, -17e-6}, {6e-6, 0, 0}}},
    {120 * 60, 0.7, 6, {{0.003, 0.009, -0.007}, {0, 0, -6e-6}, {14e-6, 16e-6, -28e-6}}},
    {240 * 60, 0.4, 3, {{0.002, 0.003, 0.002}, {-2e-6, -8e-6, -2e-6}, {8e-6, 4e-6, -6e-6}}},
}};
constexpr std::size_t sensed_masses = 3;
constexpr double room_temperature = 20;   // °C
constexpr double sensor_lag = 90;         // s
constexpr double sensor_step = 1.0 / 16;  // K, as a DS18B20 reads

class WarmUp : public Part {
 public:
  explicit WarmUp(hal::Instance& hal)
      : spindle_load_(hal.input<double>("heat.spindle")),
        axis_load_(hal.input<double>("heat.axes")),
        rate_(hal.input("heat.clock-rate", 1.0)),
        until_(hal.input("heat.stop-at", 1e9)),
        time_(hal.output<double>("heat.time")) {
    for (std::size_t i = 0; i < sensed_masses; ++i) {
      temperatures_[i] = hal.output("temperature-" + std::to_string(i), room_temperature);
    }
  }

  [[nodiscard]] Distortion distortion() const override {
    Distortion sum;
    for (std::size_t i = 0; i < masses.size(); ++i) {
      const Distortion& full = masses[i].distortion;
      sum = sum +
            Distortion{full.drift * warmth_[i], full.expansion * warmth_[i], full.squareness * warmth_[i]};
    }
    return sum;
  }

  void update(const Cycle& cycle) override {
    const double time = std::min(time_.get() + cycle.period * rate_.get(), until_.get());
    const double step = time - time_.get();
    if (!(step > 0) || !std::isfinite(step + spindle_load_.get() + axis_load_.get())) {
      return;
    }
    time_.set(time);
    for (std::size_t i = 0; i < masses.size(); ++i) {
      const double load = std::lerp(axis_load_.get(), spindle_load_.get(), masses[i].spindle_share);
      warmth_[i] = std::lerp(load, warmth_[i], std::exp(-step / masses[i].time_constant));
    }
    for (std::size_t i = 0; i < sensed_masses; ++i) {
      sensed_[i] = std::lerp(warmth_[i] * masses[i].rise, sensed_[i], std::exp(-step / sensor_lag));
      temperatures_[i].set(room_temperature + std::round(sensed_[i] / sensor_step) * sensor_step);
    }
  }

 private:
  hal::Pin<double> spindle_load_;
  hal::Pin<double> axis_load_;
  hal::Pin<double> rate_;
  hal::Pin<double> until_;
  hal::Pin<double> time_;
  std::array<hal::Pin<double>, sensed_masses> temperatures_;
  std::array<double, masses.size()> warmth_{};  // 0 cold, 1 steady at full load
  std::array<double, sensed_masses> sensed_{};  // K above the room
};

const Registration<WarmUp> warm_up_part;

}  // namespace
}  // namespace trammel::simplant
