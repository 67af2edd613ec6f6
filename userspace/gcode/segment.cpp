#include "gcode/segment.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trammel::gcode {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;
constexpr double standstill = 1e-9;  // mm or radians

/// An arc about its centre, within its plane.
struct Polar {
  explicit Polar(const Segment& arc) : axes(plane_axes(arc.arc.plane)) {
    const Vec3 from = arc.start.xyz - arc.arc.centre;
    const Vec3 to = arc.end.xyz - arc.arc.centre;
    angle = std::atan2(from[axes[1]], from[axes[0]]);
    radius = in_plane(from);
    growth = in_plane(to) - radius;
  }
  [[nodiscard]] double in_plane(const Vec3& v) const {
    return std::sqrt(v[axes[0]] * v[axes[0]] + v[axes[1]] * v[axes[1]]);
  }

  std::array<std::size_t, 3> axes;
  double angle = 0;
  double radius = 0;
  double growth = 0;
};

Vec3 between(const Vec3& a, const Vec3& b, double t) { return a + (b - a) * t; }

/// The derivative of point_at().
Vec3 velocity_at(const Segment& segment, double t) {
  Vec3 velocity = segment.end.xyz - segment.start.xyz;
  if (segment.kind == Motion::arc) {
    const Polar polar(segment);
    const double angle = polar.angle + t * segment.arc.sweep;
    const double around = (polar.radius + t * polar.growth) * segment.arc.sweep;
    velocity[polar.axes[0]] = polar.growth * std::cos(angle) - around * std::sin(angle);
    velocity[polar.axes[1]] = polar.growth * std::sin(angle) + around * std::cos(angle);
  }
  return velocity;
}

double nearest_on_arc(const Segment& arc, const Vec3& point) {
  const Polar polar(arc);
  const Vec3 offset = point - arc.arc.centre;
  const double sweep = std::abs(arc.arc.sweep);
  const double ahead = std::atan2(offset[polar.axes[1]], offset[polar.axes[0]]) - polar.angle;
  double first = std::fmod(arc.arc.sweep < 0 ? -ahead : ahead, whole_turn);
  first += first < 0 ? whole_turn : 0;

  double best = 0;
  double least = norm(point - arc.start.xyz);
  const auto consider = [&](double t) {
    const double distance = norm(point - point_at(arc, t));
    if (distance < least) {
      least = distance;
      best = t;
    }
  };
  consider(1);
  // The point's own angle is exact on a circle, and a start for Newton's method on each turn of a helix.
  for (int turn = -1; sweep > 0 && first + turn * whole_turn < sweep + whole_turn; ++turn) {
    double t = std::clamp((first + turn * whole_turn) / sweep, 0.0, 1.0);
    consider(t);
    for (int step = 0; step < 3; ++step) {
      const Vec3 velocity = velocity_at(arc, t);
      const double change =
          dot(point - point_at(arc, t), velocity) / std::max(dot(velocity, velocity), 1e-30);
      const double next = std::clamp(t + change, 0.0, 1.0);
      if (std::abs(next - t) < 1e-12) {
        break;
      }
      t = next;
      consider(t);
    }
  }
  return best;
}

}  // namespace

Pose operator+(const Pose& a, const Pose& b) { return {a.xyz + b.xyz, a.abc + b.abc, a.uvw + b.uvw}; }
Pose operator-(const Pose& a, const Pose& b) { return {a.xyz - b.xyz, a.abc - b.abc, a.uvw - b.uvw}; }

AxisMask differing_axes(const Pose& a, const Pose& b, double tolerance) {
  const auto bits = [tolerance](const Vec3& d) {
    return (std::abs(d.x) <= tolerance ? 0U : 1U) | (std::abs(d.y) <= tolerance ? 0U : 2U) |
           (std::abs(d.z) <= tolerance ? 0U : 4U);
  };
  return static_cast<AxisMask>(bits(a.xyz - b.xyz) | bits(a.abc - b.abc) << 3U | bits(a.uvw - b.uvw) << 6U);
}

Segment make_line(const Pose& start, const Pose& end, double feed) {
  return {Motion::line, start, end, {}, feed};
}

Segment make_arc(const Pose& start, const Pose& end, Plane plane, const Vec3& centre, int turns,
                 double feed) {
  const auto [u, v, normal] = plane_axes(plane);
  const Vec3 a = start.xyz - centre;
  const Vec3 b = end.xyz - centre;
  const double sense = turns < 0 ? -1 : 1;
  double sweep = sense * std::atan2(a[u] * b[v] - a[v] * b[u], a[u] * b[u] + a[v] * b[v]);
  // As in LinuxCNC's planner, ends that differ only by noise are equal.
  const bool closed = std::abs(a[u] - b[u]) < 1e-8 && std::abs(a[v] - b[v]) < 1e-8;
  if (closed) {
    sweep = whole_turn;
  } else if (sweep <= 0) {
    sweep += whole_turn;
  }
  return {
      Motion::arc, start, end, {centre, sense * (sweep + whole_turn * (std::abs(turns) - 1)), plane}, feed};
}

int turns(const Arc& arc) {
  const int count = std::max(1, static_cast<int>(std::ceil(std::abs(arc.sweep) / whole_turn - 1e-12)));
  return arc.sweep < 0 ? -count : count;
}

Vec3 point_at(const Segment& segment, double t) {
  if (t == 0 || t == 1) {
    return t == 0 ? segment.start.xyz : segment.end.xyz;
  }
  Vec3 point = between(segment.start.xyz, segment.end.xyz, t);
  if (segment.kind == Motion::arc) {
    const Polar polar(segment);
    const double angle = polar.angle + t * segment.arc.sweep;
    const double radius = polar.radius + t * polar.growth;
    point[polar.axes[0]] = segment.arc.centre[polar.axes[0]] + radius * std::cos(angle);
    point[polar.axes[1]] = segment.arc.centre[polar.axes[1]] + radius * std::sin(angle);
  }
  return point;
}

Pose pose_at(const Segment& segment, double t) {
  if (t == 1) {
    return segment.end;
  }
  return {point_at(segment, t), between(segment.start.abc, segment.end.abc, t),
          between(segment.start.uvw, segment.end.uvw, t)};
}

Vec3 tangent_at(const Segment& segment, double t) { return normalized(velocity_at(segment, t)); }

double radius_at(const Segment& arc, double t) {
  const Polar polar(arc);
  return polar.radius + t * polar.growth;
}

Segment sub_range(const Segment& segment, double from, double to) {
  Segment part = segment;
  part.start = pose_at(segment, from);
  part.end = pose_at(segment, to);
  part.arc.sweep *= to - from;
  return part;
}

double length(const Segment& segment) {
  if (segment.kind != Motion::arc) {
    return norm(segment.end.xyz - segment.start.xyz);
  }
  const Polar polar(segment);
  const double rise = segment.end.xyz[polar.axes[2]] - segment.start.xyz[polar.axes[2]];
  return norm({(polar.radius + polar.growth / 2) * segment.arc.sweep, polar.growth, rise});
}

double feed_length(const Segment& segment) {
  const double along = length(segment);
  if (along > standstill) {
    return along;
  }
  const double parallel = norm(segment.end.uvw - segment.start.uvw);
  return parallel > standstill ? parallel : norm(segment.end.abc - segment.start.abc);
}

double minutes(const Segment& segment) { return segment.feed > 0 ? feed_length(segment) / segment.feed : 0; }

bool feeds_by_angle(const Segment& segment) {
  return turns_rotary(segment) && length(segment) <= standstill &&
         norm(segment.end.uvw - segment.start.uvw) <= standstill;
}

bool turns_rotary(const Segment& segment) {
  const Vec3 turn = segment.end.abc - segment.start.abc;
  return dot(turn, turn) > standstill * standstill;
}

double nearest_parameter(const Segment& segment, const Vec3& point) {
  if (segment.kind == Motion::arc) {
    return nearest_on_arc(segment, point);
  }
  const Vec3 along = segment.end.xyz - segment.start.xyz;
  const double square = dot(along, along);
  return square > 0 ? std::clamp(dot(point - segment.start.xyz, along) / square, 0.0, 1.0) : 0;
}

double distance_to(const Segment& segment, const Vec3& point) {
  return norm(point - point_at(segment, nearest_parameter(segment, point)));
}

}  // namespace trammel::gcode
