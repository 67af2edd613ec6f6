#pragma once

// One servo cycle of volumetric compensation, in mm and seconds: what the offset of each axis
// should be in the machine's present state, and the limited way there.

#include <array>
#include <bitset>
#include <cstdint>

#include "realtime/error_table.h"
#include "realtime/offset_limiter.h"
#include "realtime/temperature_sensor.h"
#include "realtime/thermal_terms.h"
#include "realtime/vec3.h"

namespace trammel::rt {

// The bits of volcomp's fault-code pin.
namespace fault {
inline constexpr std::uint32_t input = 1;        // a position, tool offset or trim is not finite
inline constexpr std::uint32_t setting = 2;      // a limit is not a positive number
inline constexpr std::uint32_t table = 4;        // the last table offered was refused
inline constexpr std::uint32_t temperature = 8;  // a sensor that the table uses is frozen
inline constexpr std::uint32_t homing = 16;      // a joint found home before its offset was gone
inline constexpr std::uint32_t motor = 32;       // a motor command or feedback is not finite
}  // namespace fault

struct CompensatorInputs {
  bool enable = false;
  bool machine_on = false;
  bool homed = false;                // every compensated joint
  std::array<bool, 3> found_home{};  // homing moved this axis's origin in this cycle
  Vec3 position{};                   // commanded, in homed joint coordinates
  Vec3 tool{};
  ThermalTerms trim{};  // errors added to the table's, about machine zero
  OffsetLimits limits{};
  std::array<double, max_sensors> temperatures{};
  SensorLimits sensor_limits{};
  bool reset_sensors = false;
};

struct CompensatorOutputs {
  Vec3 offset{};
  Vec3 velocity{};
  bool active = false;   // the offset follows the model
  bool settled = true;   // the offset is where it should be
  bool limited = false;  // the model asks for more than the size limit
  std::uint32_t faults = 0;
};

class Compensator {
 public:
  // An axis that the machine lacks stays at the table's reference position, and gets no offset.
  explicit Compensator(const std::array<bool, 3>& present = {true, true, true}) : present_(present) {}

  // Call whenever the table changes.
  void table_changed(const ErrorTable& table);
  const CompensatorOutputs& update(const ErrorTable& table, const CompensatorInputs& in, double period);

  // Temperatures change slowly, so each cycle looks at one. This is the one that the next will.
  [[nodiscard]] std::size_t due_sensor() const { return due_sensor_; }
  [[nodiscard]] const TemperatureSensor& sensor(std::size_t index) const { return sensors_[index]; }
  [[nodiscard]] const OffsetLimits& limits() const { return limits_; }

 private:
  void take_limits(const OffsetLimits& limits);
  void watch_homing(const CompensatorInputs& in);
  void watch_direction(const CompensatorInputs& in);
  void track_temperature(const ThermalLayer& layer, const CompensatorInputs& in, double period);
  void sum_thermal_terms(const ThermalLayer& layer);
  Vec3 correction(const ErrorTable& table, const CompensatorInputs& in);

  std::array<bool, 3> present_;
  CompensatorOutputs out_{};
  OffsetLimits limits_{};
  std::array<OffsetLimiter, 3> limiters_{};
  NearKnots near_{};
  Vec3 goal_{};
  Vec3 direction_{};
  Vec3 turning_point_{};
  std::array<bool, 3> home_spoiled_{};
  bool was_homed_ = false;
  ThermalTerms thermal_{};  // the layer at the present temperatures, about machine zero
  std::size_t due_sensor_ = 0;
  std::bitset<max_sensors> used_;  // by the table
  std::bitset<max_sensors> frozen_;
  std::bitset<max_sensors> to_reset_;
  std::array<TemperatureSensor, max_sensors> sensors_{};
};

}  // namespace trammel::rt
