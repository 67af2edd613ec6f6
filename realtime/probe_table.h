#pragma once

// A probe's calibration in the form that the servo thread uses, and the correction that it gives.

#include <cstddef>
#include <cstdint>

#include "realtime/lobe_map.h"
#include "realtime/table_exchange.h"
#include "realtime/vec3.h"

namespace trammel::rt {

// For one edge of the probe's signal. The map goes by the direction into the surface, also for a release.
struct EdgeTable {
  std::uint64_t mapped = 0;
  LobeMap map{};
  double speed = 0;     // mm/s at which the map holds
  double delay = 0;     // s, from the switch to LinuxCNC's input
  Vec3 eccentricity{};  // of the ball from the spindle's axis, if that was measured

  // What an ordinary calibration has taken up already, as mean + dot(shift, direction): the
  // effective diameter, the offset of the ball in X and Y, and the probe's length.
  double mean = 0;
  Vec3 shift{};
};

// As constructed, it corrects nothing.
struct ProbeTable {
  static constexpr TableFormat format{"lobecomp", 0x544C4200, 2};
  static constexpr std::int64_t no_tool = -1;

  std::int64_t tool = no_tool;   // that was in the spindle at the calibration
  double largest_variation = 0;  // of the correction at the map's speed, mm
  double largest_whole = 0;
  EdgeTable trip{};
  EdgeTable release{};

  static constexpr std::size_t check_steps = 2;
  [[nodiscard]] bool check(std::size_t step) const;
};

struct ProbeSettings {
  bool whole_pretravel = false;
  double reference_speed = 0;  // mm/s at which the tip's diameter was calibrated; 0 is the map's
  double spindle_angle = 0;    // radians, anticlockwise seen from above
};

// What to add to the position latched at an edge, with the machine at `velocity` (mm/s) and the
// input sampled every `period` seconds. It lies along the motion; it is zero at rest.
Vec3 probe_correction(const EdgeTable& edge, bool is_release, const Vec3& velocity, double period,
                      const ProbeSettings& settings);

}  // namespace trammel::rt
