#pragma once

// lobecomp's servo cycle. It passes each joint's feedback on, and shifts it in the one cycle in which
// motion latches a G38 result: that of the first edge of the probe's signal in a probing move. Later
// edges are bounce. No shift takes a joint's following error to its limit. Lengths are machine units.

#include <cstddef>
#include <optional>
#include <span>

#include "realtime/probe_table.h"
#include "realtime/vec3.h"

namespace trammel::rt {

struct LatchJoint {
  std::size_t axis = 0;

  // Set before each cycle. All but the feedback are as motion left them in the cycle before.
  double position = 0;
  double motor_command = 0;
  double error_limit = 0;
  double feedback = 0;  // of the motor; afterwards, what motion is to see

  double last_position = 0;
  double step = 0;
  // The limit moves with speed, and its pin is a cycle old. A move starts at rest, so the lowest
  // value since then is MIN_FERROR.
  double lowest_limit = 0;
};

struct LatchInputs {
  bool active = false;  // the map applies to the tool in the spindle
  bool probing = false;
  bool signal = false;
  ProbeSettings settings{};
  double max_correction = 0;
  double mm_per_unit = 1;
};

struct Trip {
  Vec3 raw{};  // joint positions
  Vec3 correction{};
  double speed = 0;        // commanded, units a second
  bool limited = false;    // the correction was cut short
  bool bad_input = false;  // something was not a number, so there is no correction
};

class ProbeLatch {
 public:
  // Returns the trip in the cycle in which motion latches one.
  std::optional<Trip> update(const ProbeTable& table, const LatchInputs& in, std::span<LatchJoint> joints,
                             double period);

 private:
  bool signal_ = false;
  bool latched_ = false;
};

}  // namespace trammel::rt
