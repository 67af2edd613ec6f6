// How long LinuxCNC takes to run a program.
#pragma once

#include <array>
#include <optional>

#include "gcode/program.h"

namespace trammel::feed {

/// In mm or radians, and seconds.
struct Dynamics {
  std::array<double, gcode::axis_count> velocity{};
  std::array<double, gcode::axis_count> acceleration{};
  double path_velocity = 0;

  /// Of the weakest of X, Y and Z.
  [[nodiscard]] double least_acceleration() const;
};

inline constexpr double default_acceleration = 500;  // mm/s²
inline constexpr double default_rapid = 6000;        // mm/min

/// `acceleration` (mm/s²) and `rapid` (mm/min) override the machine's limits; the defaults serve where both
/// are silent.
Dynamics dynamics_of(const gcode::Machine& machine, std::optional<double> acceleration,
                     std::optional<double> rapid);

/// Seconds of motion and dwells, with acceleration and slowing for corners. Tool changes and pauses count as
/// nothing.
double run_seconds(const gcode::Program& program, const Dynamics& dynamics);

}  // namespace trammel::feed
