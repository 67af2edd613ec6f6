#include "realtime/temperature_sensor.h"

#include <algorithm>
#include <cmath>

namespace trammel::rt {

void TemperatureSensor::update(double reading, bool reset, const SensorLimits& limits, double period) {
  constexpr double probation = 1.0;  // seconds
  const bool in_range = reading >= limits.lowest && reading <= limits.highest;
  if (in_range && (reset || !known_)) {
    temperature_ = reading;
    known_ = true;
    doubt_ = 0;
  } else if (!in_range || !(std::abs(reading - temperature_) <= limits.max_jump)) {
    doubt_ = probation;
  } else if (doubt_ > 0) {
    doubt_ -= period;
  } else {
    temperature_ += (reading - temperature_) * period / std::max(period, limits.filter_time);
  }
}

}  // namespace trammel::rt
