// Geometry of one line or arc. Lengths are mm and angles radians; X is always a radius.
#pragma once

#include "realtime/vec3.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace trammel::gcode {

inline constexpr std::size_t axis_count = 9;
inline constexpr std::string_view axis_letters = "XYZABCUVW";

/// Bit n stands for axis n of `axis_letters`.
using AxisMask = std::uint16_t;
inline constexpr AxisMask xyz_axes = 0007;
inline constexpr AxisMask rotary_axes = 0070;
inline constexpr AxisMask all_axes = 0777;

constexpr AxisMask axis_bit(std::size_t axis) { return static_cast<AxisMask>(1U << axis); }
constexpr bool has_axis(AxisMask mask, std::size_t axis) { return (mask & axis_bit(axis)) != 0; }
constexpr bool is_rotary(std::size_t axis) { return has_axis(rotary_axes, axis); }

struct Pose {
  Vec3 xyz{};
  Vec3 abc{};
  Vec3 uvw{};

  double& operator[](std::size_t axis) { return of(*this, axis); }
  double operator[](std::size_t axis) const { return of(*this, axis); }
  bool operator==(const Pose&) const = default;

 private:
  template <typename Self>
  static auto of(Self& pose, std::size_t axis) -> decltype((pose.xyz.x)) {
    auto& group = axis < 3 ? pose.xyz : (axis < 6 ? pose.abc : pose.uvw);
    return axis % 3 == 0 ? group.x : (axis % 3 == 1 ? group.y : group.z);
  }
};

Pose operator+(const Pose& a, const Pose& b);
Pose operator-(const Pose& a, const Pose& b);
/// The axes on which two poses are further apart than `tolerance`.
AxisMask differing_axes(const Pose& a, const Pose& b, double tolerance = 1e-9);

enum class Motion : std::uint8_t { rapid, line, arc };
enum class Plane : std::uint8_t { xy, zx, yz };  // G17, G18, G19

/// The plane's first axis, second axis and normal. A positive sweep turns the first towards the second.
constexpr std::array<std::size_t, 3> plane_axes(Plane plane) {
  using Axes = std::array<std::size_t, 3>;
  return plane == Plane::xy ? Axes{0, 1, 2} : (plane == Plane::zx ? Axes{2, 0, 1} : Axes{1, 2, 0});
}

struct Arc {
  Vec3 centre{};     // its coordinate along the plane's normal is not used
  double sweep = 0;  // positive for G3; beyond 2 pi with a P word
  Plane plane = Plane::xy;
};

/// On an arc, the radius and all axes outside the plane change in step with the angle.
struct Segment {
  Motion kind = Motion::line;
  Pose start{};
  Pose end{};
  Arc arc{};
  double feed = 0;  // per minute along feed_length(), in every feed mode; 0 in a rapid
};

Segment make_line(const Pose& start, const Pose& end, double feed = 0);
/// `turns` is 1 for G3, -1 for G2, times the P word. Equal ends make a full circle.
Segment make_arc(const Pose& start, const Pose& end, Plane plane, const Vec3& centre, int turns,
                 double feed = 0);
int turns(const Arc& arc);

/// The parameter t runs from 0 at the start to 1 at the end.
Vec3 point_at(const Segment& segment, double t);
Pose pose_at(const Segment& segment, double t);
/// Unit direction of travel in XYZ; zero if these axes stand still.
Vec3 tangent_at(const Segment& segment, double t);
double radius_at(const Segment& arc, double t);
Segment sub_range(const Segment& segment, double from, double to);

/// Length of the path in XYZ.
double length(const Segment& segment);
/// What LinuxCNC measures feed along: XYZ if they move, else UVW, else the rotaries (radians).
double feed_length(const Segment& segment);
/// Time at the programmed feed; 0 for a rapid.
double minutes(const Segment& segment);
/// Whether only rotaries move, so that F is in degrees.
bool feeds_by_angle(const Segment& segment);
bool turns_rotary(const Segment& segment);

/// Parameter of the point of the segment that is nearest to `point`.
double nearest_parameter(const Segment& segment, const Vec3& point);
double distance_to(const Segment& segment, const Vec3& point);

}  // namespace trammel::gcode
