#include "deflection/reshape.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

namespace trammel::deflection {
namespace {

using gcode::Segment;

struct Knot {
  double t;  // the leg's parameter
  Vec3 at;
};

// How the point where leg `index` begins moves, so that both legs get their shifts.
Vec3 corner_move(const Pass& pass, std::size_t index) {
  if (index == 0 || index == pass.legs.size()) {
    return {};
  }
  const Leg& leg = pass.legs[index];
  const Station& a = pass.stations[leg.first - 1];
  const Station& b = pass.stations[leg.first];
  const double cos = dot(a.left, b.left);
  if (a.shift == 0 && b.shift == 0) {
    return {};
  }
  const Vec3 move =
      pass.turns_at(leg.first)
          ? (a.left * (a.shift - cos * b.shift) + b.left * (b.shift - cos * a.shift)) / (1 - cos * cos)
          : (a.left + b.left) * ((a.shift + b.shift) / 2 / (1 + cos));
  // Neither leg may be cut back so far that it turns round.
  const double cut_back = std::max(-dot(move, a.ahead()) / gcode::length(pass.legs[index - 1].path),
                                   dot(move, b.ahead()) / gcode::length(leg.path));
  return cut_back > 0.4 ? move * (0.4 / cut_back) : move;
}

std::vector<Knot> knots_of(const Pass& pass, const Leg& leg, const Vec3& start_move, const Vec3& end_move) {
  const double length = gcode::length(leg.path);
  const double from = std::max(dot(start_move, pass.stations[leg.first].ahead()), 0.0) / length;
  const double to = 1 + std::min(dot(end_move, pass.stations[leg.last].ahead()), 0.0) / length;
  const double margin = 0.5 / static_cast<double>(leg.last - leg.first);
  std::vector<Knot> knots{{0, leg.path.start.xyz + start_move}};
  for (std::size_t i = leg.first + 1; i < leg.last; ++i) {
    const Station& station = pass.stations[i];
    if (station.t > from + margin && station.t < to - margin) {
      knots.push_back({station.t, station.at + station.left * station.shift});
    }
  }
  knots.push_back({1, leg.path.end.xyz + end_move});
  return knots;
}

// The arc from `a` to `b` with this curvature, positive to the left, that turns the shorter or the longer way
// round.
std::optional<Segment> arc_between(const gcode::Pose& a, const gcode::Pose& b, double curvature,
                                   bool longer) {
  constexpr double shortest_chord = 0.02;  // mm; rounding could make a full circle of less
  const Vec3 chord{b.xyz.x - a.xyz.x, b.xyz.y - a.xyz.y, 0};
  if (norm(chord) < shortest_chord || std::abs(curvature) < 1e-4) {
    return std::nullopt;
  }
  const double rise = std::sqrt(std::max(1 / (curvature * curvature) - dot(chord, chord) / 4, 0.0));
  const Vec3 centre =
      a.xyz + chord / 2 + normalized({-chord.y, chord.x, 0}) * ((curvature > 0) != longer ? rise : -rise);
  return gcode::make_arc(a, b, gcode::Plane::xy, centre, curvature > 0 ? 1 : -1);
}

// A segment of the leg's kind through the first, the middle and the last knot.
Segment segment_through(const Segment& leg, std::span<const Knot> knots) {
  gcode::Pose start = leg.start;
  gcode::Pose end = leg.start;
  start.xyz = knots.front().at;
  end.xyz = knots.back().at;
  std::optional<Segment> arc;
  if (leg.kind == gcode::Motion::arc && knots.size() == 2) {
    arc = arc_between(start, end, std::copysign(1 / gcode::radius_at(leg, 0), leg.arc.sweep), false);
  } else if (leg.kind == gcode::Motion::arc) {
    const auto level = [](const Vec3& span) { return Vec3{span.x, span.y, 0}; };
    const Vec3 first = level(knots[knots.size() / 2].at - start.xyz);
    const Vec3 second = level(end.xyz - knots[knots.size() / 2].at);
    const double sides = norm(first) * norm(second) * norm(first + second);
    arc = arc_between(start, end, sides > 0 ? 2 * cross(first, second).z / sides : 0, dot(first, second) < 0);
  }
  return arc.value_or(gcode::make_line(start, end));
}

bool follows(const Segment& leg, std::span<const Knot> knots, double accuracy) {
  constexpr double widest_sweep = 5;  // radians; three points fix a fuller circle badly
  if (leg.kind == gcode::Motion::arc &&
      std::abs(leg.arc.sweep) * (knots.back().t - knots.front().t) > widest_sweep) {
    return false;
  }
  const Segment segment = segment_through(leg, knots);
  return std::ranges::all_of(
      knots, [&](const Knot& knot) { return gcode::distance_to(segment, knot.at) <= accuracy; });
}

std::vector<Segment> fit_segments(const Segment& leg, std::span<const Knot> knots, double accuracy) {
  std::vector<Segment> segments;
  while (knots.size() > 1) {
    // Doubling, then halving, finds about the most knots that one segment follows.
    std::size_t good = 2;
    std::size_t bad = knots.size() + 1;
    while (bad - good > 1) {
      const std::size_t count = bad > knots.size() ? std::min(2 * good, knots.size()) : (good + bad) / 2;
      (follows(leg, knots.first(count), accuracy) ? good : bad) = count;
    }
    segments.push_back(segment_through(leg, knots.first(good)));
    knots = knots.subspan(good - 1);
  }
  return segments;
}

}  // namespace

std::vector<std::vector<Segment>> shifted_legs(const Pass& pass, double accuracy) {
  std::vector<std::vector<Segment>> legs(pass.legs.size());
  for (std::size_t n = 0; n < legs.size(); ++n) {
    const Leg& leg = pass.legs[n];
    const Vec3 start_move = corner_move(pass, n);
    const Vec3 end_move = corner_move(pass, n + 1);
    const auto own = std::span(pass.stations).subspan(leg.first, leg.last + 1 - leg.first);
    if (start_move != Vec3{} || end_move != Vec3{} ||
        std::ranges::any_of(own, [](const Station& station) { return station.shift != 0; })) {
      legs[n] = fit_segments(leg.path, knots_of(pass, leg, start_move, end_move), accuracy);
    }
  }
  return legs;
}

}  // namespace trammel::deflection
