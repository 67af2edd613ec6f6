#pragma once

// The half section of a turned part. Lengths are mm.

#include <cmath>
#include <optional>
#include <vector>

#include "realtime/vec3.h"

namespace trammel::turning {

// `h` grows away from the material: it is the radius of a shaft, and minus the radius of a bore. So one
// geometry serves both.
struct Point {
  double z = 0;
  double h = 0;
};

constexpr Point operator+(Point a, Point b) { return {a.z + b.z, a.h + b.h}; }
constexpr Point operator-(Point a, Point b) { return {a.z - b.z, a.h - b.h}; }
constexpr Point operator*(Point a, double k) { return {a.z * k, a.h * k}; }
constexpr double dot(Point a, Point b) { return a.z * b.z + a.h * b.h; }
constexpr double cross(Point a, Point b) { return a.z * b.h - a.h * b.z; }
inline double length(Point a) { return std::hypot(a.z, a.h); }
inline Point unit(Point a) { return a * (1 / length(a)); }

// Which surface is turned, and on which side of the axis the tool works.
struct Side {
  bool inside = false;
  bool negative_x = false;

  [[nodiscard]] double radius(double h) const { return inside ? -h : h; }
  [[nodiscard]] double height(double radius) const { return inside ? -radius : radius; }
  [[nodiscard]] Point point(const Vec3& work) const {
    return {work.z, inside == negative_x ? work.x : -work.x};
  }
  [[nodiscard]] Vec3 work(Point p) const { return {inside == negative_x ? p.h : -p.h, 0, p.z}; }
  [[nodiscard]] const char* name() const { return inside ? "inside" : "outside"; }
};

struct Edge {
  Point from;  // the end nearer to the chuck
  Point to;
  bool curved = false;  // a chord of an arc
  int line = 0;         // of the file that it came from

  [[nodiscard]] double height(double z) const {
    return from.h + (to.h - from.h) * (z - from.z) / (to.z - from.z);
  }
};

// A height for each z: edges in ascending order that do not overlap. A shoulder is a jump between two.
using Outline = std::vector<Edge>;

inline constexpr double same_place = 1e-6;  // mm

// Edges may come in any order and direction. Those with no length along Z are left out.
Outline upper_envelope(std::vector<Edge> edges);
Outline lower_envelope(std::vector<Edge> edges);

std::optional<double> height_at(const Outline& outline, double z);

// Appends the chords of an arc, which stray from it by 2 µm at most.
void add_arc(std::vector<Edge>& edges, Point from, Point centre, double sweep, int line);

}  // namespace trammel::turning
