#include "linearize/block.h"

#include <algorithm>

namespace trammel::linearize {
namespace {

// Within a span in which nothing turns further than this, a quartic through five samples follows the tip
// to 1e-8 of its distance from the rotaries.
constexpr double widest_span = 0.12;  // radians
constexpr std::size_t span_steps = 16;

using Quartic = std::array<Vec3, 5>;  // at equal steps

Vec3 interpolated(const Quartic& samples, double share) {
  const double u = 4 * share;
  const double a = u - 1;
  const double b = u - 2;
  const double c = u - 3;
  const double d = u - 4;
  return samples[0] * (a * b * c * d * (1.0 / 24)) - samples[1] * (u * b * c * d * (1.0 / 6)) +
         samples[2] * (u * a * c * d * 0.25) - samples[3] * (u * a * b * d * (1.0 / 6)) +
         samples[4] * (u * a * b * c * (1.0 / 24));
}

/// The largest value of a smooth function on [0, 1] that has few peaks.
template <class Function>
double peak_of(Function function) {
  constexpr double step = 1.0 / span_steps;
  std::array<double, span_steps + 1> values{};
  for (std::size_t i = 0; i <= span_steps; ++i) {
    values[i] = function(static_cast<double>(i) * step);
  }
  double peak = std::ranges::max(values);
  for (std::size_t i = 1; i < span_steps; ++i) {
    const double bend = 2 * values[i] - values[i - 1] - values[i + 1];
    const double offset = bend > 0 ? (values[i + 1] - values[i - 1]) / (2 * bend) : 2;
    // The top of the parabola through three samples, where it is this sample's to find.
    if (offset > (i == 1 ? -1 : -0.6) && offset < (i + 1 == span_steps ? 1 : 0.6)) {
      peak = std::max(peak, function((static_cast<double>(i) + offset) * step));
    }
  }
  return peak;
}

}  // namespace

Block::Block(const Kinematics& kinematics, const TipPath& path, const gcode::State& state, int decimals)
    : kinematics_(kinematics),
      path_(path),
      state_(state),
      on_machine_(path.on_machine(state.frame)),
      tool_length_(state.frame.tool_offset.xyz.z),
      steps_(std::pow(10.0, decimals)),
      moving_(differing_axes(path.start(), path.end(), 0)) {
  const Angles turned = kinematics.angles_of(path.end() - path.start());
  turn_ = std::abs(turned.tilt) + std::abs(turned.spin);
}

double Block::rounded(double value, std::size_t axis) const {
  const double steps = steps_ * (state_.inches && !gcode::is_rotary(axis) ? 100 : 1);
  const double unit = word_unit(state_, axis);
  return std::round(value / unit * steps) / steps * unit;
}

Knot Block::knot(double t) const {
  gcode::Pose tip = path_.pose_at(t);
  // The angles are rounded first, so that the linear joints can make up for it.
  for (std::size_t axis = 3; t > 0 && t < 1 && axis < gcode::axis_count; ++axis) {
    tip[axis] = gcode::has_axis(moving_, axis) ? rounded(tip[axis], axis) : tip[axis];
  }
  return knot_of(tip, t);
}

Knot Block::knot_of(gcode::Pose tip, double t) const {
  Knot knot{t, tip, to_machine(state_.frame, tip)};
  if ((t == 0 || t == 1) && kinematics_.is_identity(knot.machine)) {
    knot.tip = knot.machine.xyz;
    return knot;
  }
  const Mechanism& mechanism = *kinematics_.mechanism;
  const Stance stance = kinematics_.stance(knot.machine, tool_length_);
  const Vec3 exact =
      to_work(state_.frame, {mechanism.joints(kinematics_.geometry, stance, knot.machine.xyz)}).xyz;
  knot.joints.xyz = {rounded(exact.x, 0), rounded(exact.y, 1), rounded(exact.z, 2)};
  knot.machine = to_machine(state_.frame, knot.joints);
  knot.tip = mechanism.tip(kinematics_.geometry, stance, knot.machine.xyz);
  return knot;
}

Vec3 Block::tip_between(const Knot& from, const Knot& to, double share) const {
  const gcode::Pose& a = from.machine;
  const gcode::Pose& b = to.machine;
  const gcode::Pose joints{a.xyz + (b.xyz - a.xyz) * share, a.abc + (b.abc - a.abc) * share,
                           a.uvw + (b.uvw - a.uvw) * share};
  return kinematics_.to_tip(joints, tool_length_).xyz;
}

double Block::deviation(const Knot& from, const Knot& to) const {
  const double range = to.t - from.t;
  // A chord of much of an arc may pass close to other parts of it, so arcs get spans too.
  const double spans = std::max(1.0, std::ceil(range * (turn_ + path_.sweep() / 8) / widest_span));
  double worst = range * path_.sweep() > 3 ? range * on_machine_.length() / 3 : 0;
  worst *= worst;
  Quartic samples;
  samples[4] = from.tip;
  for (int span = 0; span < spans; ++span) {
    samples[0] = samples[4];
    for (std::size_t i = 1; i <= 4; ++i) {
      const double share = (span + static_cast<double>(i) / 4) / spans;
      samples[i] = share == 1 ? to.tip : tip_between(from, to, share);
    }
    worst = std::max(worst, peak_of([&](double share) {
                       return on_machine_.squared_distance(interpolated(samples, share),
                                                           from.t + range * (span + share) / spans);
                     }));
  }
  return std::sqrt(worst);
}

}  // namespace trammel::linearize
