#include "realtime/probe_latch.h"

#include <algorithm>
#include <cmath>

namespace trammel::rt {
namespace {

double following_error_of(const LatchJoint& joint) { return joint.motor_command - joint.feedback; }

// The share, 0 to 1, of a `shift` of the feedback that keeps the following error clear of `limit`.
// It is 0 if anything is not a number.
double share_within_limit(double shift, double following_error, double limit) {
  constexpr double usable = 0.95;
  const double room = usable * limit + (shift > 0 ? following_error : -following_error);
  if (shift == 0 || room >= std::abs(shift)) {
    return 1;
  }
  return room > 0 ? room / std::abs(shift) : 0;
}

Trip shift_feedback(const ProbeTable& table, const LatchInputs& in, std::span<LatchJoint> joints,
                    double period) {
  Trip trip;
  Vec3 velocity;
  // Backwards, so that of a gantry's two joints the first counts.
  for (auto joint = joints.rbegin(); joint != joints.rend(); ++joint) {
    velocity[joint->axis] = joint->step / period;
    trip.raw[joint->axis] = joint->position - following_error_of(*joint);
  }
  trip.speed = norm(velocity);
  if (!in.active) {
    return trip;
  }
  const Vec3 shift = probe_correction(in.signal ? table.trip : table.release, !in.signal,
                                      velocity * in.mm_per_unit, period, in.settings) *
                     (1 / in.mm_per_unit);
  if (!is_finite(shift)) {
    trip.bad_input = true;
    return trip;
  }
  double share = share_within_limit(norm(shift), 0, in.max_correction);
  for (const LatchJoint& joint : joints) {
    share =
        std::min(share, share_within_limit(shift[joint.axis], following_error_of(joint), joint.lowest_limit));
  }
  trip.limited = share < 1;
  trip.correction = shift * share;
  for (LatchJoint& joint : joints) {
    joint.feedback += trip.correction[joint.axis];
  }
  return trip;
}

}  // namespace

std::optional<Trip> ProbeLatch::update(const ProbeTable& table, const LatchInputs& in,
                                       std::span<LatchJoint> joints, double period) {
  for (LatchJoint& joint : joints) {
    joint.step = joint.position - joint.last_position;
    joint.last_position = joint.position;
    joint.lowest_limit = in.probing ? std::min(joint.error_limit, joint.lowest_limit) : joint.error_limit;
  }
  const bool latches = in.probing && !latched_ && in.signal != signal_;
  latched_ = in.probing && (latched_ || latches);
  signal_ = in.signal;
  return latches ? std::optional(shift_feedback(table, in, joints, period)) : std::nullopt;
}

}  // namespace trammel::rt
