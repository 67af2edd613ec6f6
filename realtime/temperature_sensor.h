#pragma once

namespace trammel::rt {

struct SensorLimits {
  double lowest = 1;       // degrees Celsius; an input that is not wired reads 0
  double highest = 80;     // a DS18B20 that lost power reads 85
  double max_jump = 3;     // kelvin, between a reading and the filtered temperature
  double filter_time = 1;  // seconds
};

// Smooths one temperature input, and freezes it while its readings cannot be believed. A frozen
// sensor thaws when it has read close to its frozen value for a second, or on a reset.
class TemperatureSensor {
 public:
  // With `reset`, any reading in range is believed.
  void update(double reading, bool reset, const SensorLimits& limits, double period);

  [[nodiscard]] bool known() const { return known_; }  // it has had a good reading
  [[nodiscard]] bool fault() const { return !known_ || doubt_ > 0; }
  [[nodiscard]] double temperature() const { return temperature_; }

 private:
  double temperature_ = 0;
  double doubt_ = 0;  // seconds of good readings still wanted
  bool known_ = false;
};

}  // namespace trammel::rt
