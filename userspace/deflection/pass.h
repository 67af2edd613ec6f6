// The side cuts of a program, as closely spaced stations.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "deflection/model.h"
#include "gcode/segment.h"

namespace trammel::deflection {

/// A line or arc of the tool centre's path.
struct Leg {
  gcode::Segment path{};
  std::size_t move = 0;   // index in Program::moves
  std::size_t begun = 0;  // the Material's time before this leg, and after it
  std::size_t ended = 0;
  std::size_t first = 0;  // its stations, from one end to the other
  std::size_t last = 0;
};

/// How the tool meets the material.
struct Engagement {
  /// The depth of a straight cut that wraps the tool as far: more in an inside corner, less on an outside
  /// one.
  double radial_depth = 0;
  double axial_depth = 0;
  int side = 0;       // of the material: 1 left of the path, -1 right, 0 in air or a slot
  bool slot = false;  // the tool makes a wall on both sides
};

struct Station {
  std::uint32_t leg = 0;
  double t = 0;      // the leg's parameter
  double along = 0;  // mm from the start of the pass
  Vec3 at{};
  Vec3 left{};  // unit, level
  Engagement cut{};
  Band band{};       // as predicted without any correction
  double width = 0;  // of the band, with it
  double shift = 0;  // mm to the left

  [[nodiscard]] Vec3 ahead() const { return {left.y, -left.x, 0}; }
};

/// Level or gently ramping moves of one tool, one after another. Where two legs meet, each has a station.
struct Pass {
  double radius = 0;  // of the tool
  std::vector<Leg> legs{};
  std::vector<Station> stations{};

  /// Whether the path has a sharp corner between this station and the one before.
  [[nodiscard]] bool turns_at(std::size_t station) const;
  /// The Material's time a little before the tool reaches the station.
  [[nodiscard]] std::size_t time_at(const Station& station) const;
};

/// Whether a move can be part of a pass.
bool is_side_cut(const gcode::Segment& path);

/// Appends the leg, and its stations.
void add_leg(Pass& pass, Leg leg);

}  // namespace trammel::deflection
