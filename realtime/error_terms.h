#pragma once

// The terms of the first-order rigid-body model of three linear axes, and what each does to the
// tool tip. The error e(q) is where the tip truly is, relative to the workpiece, minus the joint
// position q. It is a sum of value(term) * unit_effect(term), so a fit is linear.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "realtime/vec3.h"

namespace trammel::rt {

// ISO 230-1 names: E, the error's direction (A, B, C turn about X, Y, Z), then the moving axis.
// Each is a motion of the tool relative to the workpiece, in mm or radians.
// clang-format off
enum class Term : std::uint8_t {
  EXX, EYX, EZX, EAX, EBX, ECX,
  EXY, EYY, EZY, EAY, EBY, ECY,
  EXZ, EYZ, EZZ, EAZ, EBZ, ECZ,
  EC0Y,  // Y turned about Z, against X: ex = -EC0Y * y
  EB0Z,  // Z turned about Y, against X: ex = +EB0Z * z
  EA0Z,  // Z turned about X, against Y: ey = -EA0Z * z
  DriftX, DriftY, DriftZ,              // mm
  ExpansionX, ExpansionY, ExpansionZ,  // mm per mm
};
// clang-format on

inline constexpr std::size_t motion_term_count = 18;  // the first terms: functions of their axis
inline constexpr std::size_t term_count = 27;         // the rest are constants

constexpr std::size_t index_of(Term term) { return static_cast<std::size_t>(term); }
constexpr Term term_at(std::size_t index) { return static_cast<Term>(index); }
constexpr bool is_motion_term(Term term) { return index_of(term) < motion_term_count; }

// Axes are 0, 1, 2; directions are 0..2 along them and 3..5 about them.
constexpr Term motion_term(std::size_t axis, std::size_t direction) { return term_at(6 * axis + direction); }
constexpr std::size_t moving_axis(Term motion) { return index_of(motion) / 6; }
constexpr std::size_t error_direction(Term motion) { return index_of(motion) % 6; }
constexpr bool is_positioning(Term term) {
  return is_motion_term(term) && moving_axis(term) == error_direction(term);
}
constexpr bool is_angle(Term term) {
  return is_motion_term(term) ? error_direction(term) >= 3 : term <= Term::EA0Z;
}

// "EXX", "EC0Y", "drift_x", "expansion_x".
std::string_view term_name(Term term);
// The inverse, in any letter case.
std::optional<Term> find_term(std::string_view name);

// The axes in the order in which one meets them, going from the workpiece through the machine's
// frame to the tool. An X table on a Y saddle under a Z head is "XYZ"; a gantry that travels along
// Y and carries X is "YXZ"; a lathe is "ZXY".
using Chain = std::array<std::uint8_t, 3>;

// Axes left out, as in "ZX", go last. Empty for any other letter, or one that comes twice.
std::optional<Chain> parse_chain(std::string_view letters);

struct Geometry {
  Chain chain{0, 1, 2};
  Vec3 reference{};  // joint position at which lever arms, squareness and expansion give no error
  Vec3 tool{};       // tool offset (as G43 sets it) at which the tool adds no lever arm
};

// From the point where the errors of `axis` are stated to the tip of a tool with offset `tool`.
Vec3 lever_arm(const Geometry& geometry, std::size_t axis, const Vec3& q, const Vec3& tool);

// The error at q caused by a value of 1 of the term; for a motion term, its value at q.
Vec3 unit_effect(const Geometry& geometry, Term term, const Vec3& q, const Vec3& tool);
inline Vec3 unit_effect(const Geometry& geometry, Term term, const Vec3& q) {
  return unit_effect(geometry, term, q, geometry.tool);
}

}  // namespace trammel::rt
