#include "feed/timing.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/units.h"

namespace trammel::feed {
namespace {

using gcode::Move;

// These follow LinuxCNC's trajectory planner with its default settings.
constexpr double normal_share = std::numbers::sqrt3 / 2;  // of the acceleration, on an arc
constexpr double tangential_share = 0.5;
constexpr double kink_share = 0.1;      // what a corner may take without being blended
constexpr double servo_period = 0.001;  // s
constexpr std::size_t look_ahead = 50;  // segments

struct Leg {
  float length;        // mm, or radians where only rotaries move
  float speed;         // the most, per second
  float acceleration;  // along the path
  float exit;          // the most at its end
};

// The limit along a move, from those of its axes.
double along_move(const Move& move, double length, const std::array<double, gcode::axis_count>& limits) {
  double limit = HUGE_VAL;
  for (std::size_t axis = 0; axis < gcode::axis_count; ++axis) {
    const bool circles =
        move.kind == gcode::Motion::arc && axis < 3 && axis != gcode::plane_axes(move.arc.plane)[2];
    const double travel = circles ? length : std::abs(move.end[axis] - move.start[axis]);
    if (travel > 0) {
      limit = std::min(limit, limits[axis] * length / travel);
    }
  }
  return limit;
}

Leg make_leg(const Move& move, double length, const Dynamics& dynamics) {
  double speed =
      std::min({along_move(move, length, dynamics.velocity), dynamics.path_velocity, length / servo_period});
  double acceleration = along_move(move, length, dynamics.acceleration);
  if (move.kind != gcode::Motion::rapid && move.feed > 0) {
    speed = std::min(speed, move.feed / 60);
  }
  if (move.kind == gcode::Motion::arc) {
    const double radius = gcode::radius_at(move, 0);
    speed = std::min(speed, std::sqrt(normal_share * acceleration * radius));
    const double turning = speed * speed / radius;
    acceleration = std::sqrt(acceleration * acceleration - turning * turning);
  }
  return {static_cast<float>(length), static_cast<float>(speed), static_cast<float>(acceleration), 0};
}

// Sets the speed at the corner between two legs, and shortens them by what a blend cuts off.
void join_legs(const Move& from, const Move& to, const gcode::State& state, double acceleration, Leg& before,
               Leg& after) {
  const bool rapid_and_feed = (from.kind == gcode::Motion::rapid) != (to.kind == gcode::Motion::rapid);
  if (rapid_and_feed || from.dwell > 0 || state.path_mode == gcode::PathMode::exact_stop ||
      from.origin == gcode::Origin::probing || from.origin == gcode::Origin::drilling_cycle) {
    return;
  }
  const double top = std::min(before.speed, after.speed);
  const double kink = norm(gcode::tangent_at(to, 0) - gcode::tangent_at(from, 1));
  if (top * kink <= kink_share * acceleration * servo_period) {
    before.exit = static_cast<float>(top);
    return;
  }
  if (state.path_mode == gcode::PathMode::exact_path || kink > 1.999) {
    return;
  }
  // `half` is half the turn. A blend arc of radius r begins r tan(half) before the corner.
  const double sin_half = kink / 2;
  const double cos_half = std::sqrt(1 - sin_half * sin_half);
  const double tan_half = sin_half / cos_half;
  const double turning = normal_share * acceleration;
  const double fastest = std::max(before.speed, after.speed);
  double radius =
      std::min(std::min(gcode::length(from), gcode::length(to)) / 2 / tan_half, fastest * fastest / turning);
  if (state.blend_tolerance > 0) {
    radius = std::min(radius, state.blend_tolerance * cos_half / std::max(1 - cos_half, 1e-12));
  }
  before.exit = static_cast<float>(std::min(top, std::sqrt(turning * radius)));
  const auto shortcut = static_cast<float>(radius * (tan_half - std::asin(sin_half)));
  for (Leg* leg : {&before, &after}) {
    // A leg that is mostly blends has little more than their share of the acceleration.
    if (radius * tan_half > leg->length / 4) {
      leg->acceleration = std::min(leg->acceleration, static_cast<float>(tangential_share * acceleration));
    }
    leg->length = std::max(leg->length - shortcut, leg->length / 2);
  }
}

double leg_seconds(const Leg& leg, double entry, double exit) {
  const double acceleration = leg.acceleration;
  const double ends = (entry * entry + exit * exit) / 2;
  const double peak = std::min<double>(leg.speed, std::sqrt(acceleration * leg.length + ends));
  const double ramps = (peak * peak - ends) / acceleration;
  return (2 * peak - entry - exit) / acceleration + (leg.length - ramps) / peak;
}

// The machine must always be able to stop within the moves that the planner has seen.
void limit_look_ahead(std::vector<Leg>& legs) {
  const auto braking = [&](std::size_t i) { return 2.0 * legs[i].acceleration * legs[i].length; };
  double seen = 0;
  for (std::size_t i = legs.size(); i-- > 1;) {
    seen += braking(i) - (i + look_ahead < legs.size() ? braking(i + look_ahead) : 0);
    const double squared = std::min(legs[i].exit * legs[i].exit + braking(i), std::max(seen, 0.0));
    legs[i - 1].exit = std::min(legs[i - 1].exit, static_cast<float>(std::sqrt(squared)));
  }
}

}  // namespace

double Dynamics::least_acceleration() const {
  return std::min({acceleration[0], acceleration[1], acceleration[2]});
}

Dynamics dynamics_of(const gcode::Machine& machine, std::optional<double> acceleration,
                     std::optional<double> rapid) {
  const auto usable = [](double limit, double otherwise) {
    return std::isfinite(limit) && limit > 0 ? limit : otherwise;
  };
  Dynamics dynamics{.path_velocity = rapid ? HUGE_VAL : usable(machine.max_velocity, HUGE_VAL)};
  for (std::size_t axis = 0; axis < gcode::axis_count; ++axis) {
    const gcode::AxisLimits& limits = machine.limits[axis];
    const bool rotary = gcode::is_rotary(axis);
    const double unit = rotary ? io::radians_per_degree : 1;
    dynamics.velocity[axis] =
        rapid && !rotary ? *rapid / 60 : usable(limits.max_velocity, default_rapid / 60 * unit);
    dynamics.acceleration[axis] = acceleration && !rotary
                                      ? *acceleration
                                      : usable(limits.max_acceleration, default_acceleration * unit);
  }
  return dynamics;
}

double run_seconds(const gcode::Program& program, const Dynamics& dynamics) {
  std::vector<Leg> legs;
  legs.reserve(program.tool_path().size());
  double seconds = 0;
  const Move* previous = nullptr;
  for (const Move& move : program.tool_path()) {
    seconds += move.dwell;
    const double length = gcode::feed_length(move);
    if (length < 1e-7) {
      previous = move.dwell > 0 ? nullptr : previous;
      continue;
    }
    legs.push_back(make_leg(move, length, dynamics));
    if (previous != nullptr) {
      join_legs(*previous, move, program.state(*previous), dynamics.least_acceleration(),
                legs[legs.size() - 2], legs.back());
    }
    previous = &move;
  }
  limit_look_ahead(legs);
  double entry = 0;
  for (const Leg& leg : legs) {
    const double exit =
        std::min<double>(leg.exit, std::sqrt(entry * entry + 2.0 * leg.acceleration * leg.length));
    seconds += leg_seconds(leg, entry, exit);
    entry = exit;
  }
  return seconds;
}

}  // namespace trammel::feed
