#include "realtime/compensator.h"

#include <algorithm>
#include <cmath>

namespace trammel::rt {
namespace {

constexpr double negligible_offset = 1e-4;  // mm
constexpr double reversal_deadband = 1e-6;  // mm; above the rounding in a planned path

}  // namespace

void Compensator::table_changed(const ErrorTable& table) {
  for (std::size_t i = 0; i < max_sensors; ++i) {
    used_[i] = table.thermal.sensors[i].used();
  }
  near_ = {};
  sum_thermal_terms(table.thermal);
}

void Compensator::take_limits(const OffsetLimits& limits) {
  const auto take = [this](double value, double& kept) {
    if (value >= 1e-6 && value <= 1e6) {
      kept = value;
    } else {
      out_.faults |= fault::setting;
    }
  };
  take(limits.size, limits_.size);
  take(limits.velocity, limits_.velocity);
  take(limits.acceleration, limits_.acceleration);
}

// An offset still on its way out when a joint finds home shifts that home. Compensation then stays
// off, so that the next homing is clean. A joint homed where it stands finds home in the very
// cycle in which it loses it, and has no switch to be wrong about.
void Compensator::watch_homing(const CompensatorInputs& in) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (in.found_home[axis]) {
      home_spoiled_[axis] = !was_homed_ && std::abs(out_.offset[axis]) > negligible_offset;
    }
    if (home_spoiled_[axis] && in.homed) {
      out_.faults |= fault::homing;
    }
  }
  was_homed_ = in.homed;
}

void Compensator::watch_direction(const CompensatorInputs& in) {
  if (!is_finite(in.position)) {
    return;
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const double moved = in.position[axis] - turning_point_[axis];
    // Off, the command is only a copy of the feedback; at home, it jumps and nothing moves.
    const bool driven = in.machine_on && !in.found_home[axis];
    if (driven && std::abs(moved) > reversal_deadband) {
      direction_[axis] = std::copysign(1.0, moved);
    }
    if (!driven || moved * direction_[axis] > 0) {
      turning_point_[axis] = in.position[axis];
    }
  }
}

void Compensator::sum_thermal_terms(const ThermalLayer& layer) {
  ThermalTerms terms = layer.terms;
  for (std::size_t i = 0; i < max_sensors; ++i) {
    if (used_[i] && sensors_[i].known()) {
      terms = terms + layer.sensors[i].per_kelvin * (sensors_[i].temperature() - layer.sensors[i].reference);
    }
  }
  thermal_ = moved_origin(terms, -layer.origin);
}

void Compensator::track_temperature(const ThermalLayer& layer, const CompensatorInputs& in, double period) {
  if (in.reset_sensors) {
    to_reset_.set();
  }
  const std::size_t i = due_sensor_;
  due_sensor_ = (i + 1) % max_sensors;
  sensors_[i].update(in.temperatures[i], to_reset_[i], in.sensor_limits, period * max_sensors);
  to_reset_[i] = false;
  frozen_[i] = sensors_[i].fault();
  if (used_[i]) {
    sum_thermal_terms(layer);
  }
  if ((used_ & frozen_).any()) {
    out_.faults |= fault::temperature;
  }
}

// Solves q + e(q) = position for the offset q - position, by one fixed-point step each cycle.
Vec3 Compensator::correction(const ErrorTable& table, const CompensatorInputs& in) {
  Vec3 q = in.position + goal_;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!present_[axis]) {
      q[axis] = table.geometry.reference[axis];
    }
  }
  return Vec3{} - geometric_error(table, q, in.tool, direction_, near_) -
         thermal_error(thermal_ + in.trim, q);
}

const CompensatorOutputs& Compensator::update(const ErrorTable& table, const CompensatorInputs& in,
                                              double period) {
  out_.faults = 0;
  take_limits(in.limits);
  watch_homing(in);
  watch_direction(in);
  track_temperature(table.thermal, in, period);
  const Vec3 wanted = correction(table, in);
  const bool sound = is_finite(wanted);
  if (!sound) {
    out_.faults |= fault::input;
  }

  const bool apply = in.enable && in.homed && (out_.faults & fault::homing) == 0;
  // With the machine off, motion copies feedback to the command, so a moving offset would creep.
  const bool hold = !in.machine_on || (apply && !sound);
  out_.active = apply && !hold;
  out_.limited = false;
  out_.settled = true;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!present_[axis]) {
      continue;
    }
    OffsetLimiter& limiter = limiters_[axis];
    if (hold) {
      goal_[axis] = limiter.stop(limits_, period);
      out_.settled = out_.settled && limiter.velocity() == 0;
    } else {
      goal_[axis] = apply ? std::clamp(wanted[axis], -limits_.size, limits_.size) : 0.0;
      limiter.follow(goal_[axis], limits_, period);
      out_.limited = out_.limited || (apply && goal_[axis] != wanted[axis]);
      out_.settled = out_.settled && std::abs(limiter.offset() - goal_[axis]) < 1e-9;
    }
    out_.offset[axis] = limiter.offset();
    out_.velocity[axis] = limiter.velocity();
  }
  return out_;
}

}  // namespace trammel::rt
