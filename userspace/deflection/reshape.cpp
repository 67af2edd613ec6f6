#include "deflection/reshape.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

namespace trammel::deflection {
namespace {

using gcode::Segment;

// LinuxCNC may slow down at a sharper kink than this, and the tool would then spring back into the wall.
constexpr double smooth_turn = 0.002;  // radians

struct Knot {
  double t;  // the leg's parameter
  Vec3 at;
  Vec3 heading;  // unit, level; zero where the programmed path has a corner, so that any will do
};

Vec3 level(const Vec3& span) { return {span.x, span.y, 0}; }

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

// The direction of the shifted path.
Vec3 heading_at(const Pass& pass, std::size_t index) {
  const std::vector<Station>& stations = pass.stations;
  const Station& station = stations[index];
  const Leg& leg = pass.legs[station.leg];
  const std::size_t before = index == leg.first ? index - 2 : index - 1;
  const std::size_t after = index == leg.last ? index + 2 : index + 1;
  if (before >= stations.size() || after >= stations.size() ||
      (index == leg.first && norm(stations[index - 1].left - station.left) > smooth_turn) ||
      (index == leg.last && norm(stations[index + 1].left - station.left) > smooth_turn)) {
    return {};
  }

  const Vec3 back = stations[before].left * stations[before].shift;
  const double spread = stations[after].along - stations[before].along;
  const double stretch =
      1 + dot(stations[after].left * stations[after].shift - back, station.ahead()) / spread;
  return normalized(station.ahead() * stretch +
                    station.left * ((stations[after].shift - stations[before].shift) / spread));
}

std::vector<Knot> knots_of(const Pass& pass, const Leg& leg, const Vec3& start_move, const Vec3& end_move) {
  const double length = gcode::length(leg.path);
  const double from = std::max(dot(start_move, pass.stations[leg.first].ahead()), 0.0) / length;
  const double to = 1 + std::min(dot(end_move, pass.stations[leg.last].ahead()), 0.0) / length;
  const double margin = 0.5 / static_cast<double>(leg.last - leg.first);
  std::vector<Knot> knots{{0, leg.path.start.xyz + start_move, heading_at(pass, leg.first)}};
  for (std::size_t i = leg.first + 1; i < leg.last; ++i) {
    const Station& station = pass.stations[i];
    if (station.t > from + margin && station.t < to - margin) {
      knots.push_back({station.t, station.at + station.left * station.shift, heading_at(pass, i)});
    }
  }
  knots.push_back({1, leg.path.end.xyz + end_move, heading_at(pass, leg.last)});
  return knots;
}

// The arc from `a` to `b` with this curvature, positive to the left, that turns the shorter or the longer way
// round.
std::optional<Segment> arc_between(const gcode::Pose& a, const gcode::Pose& b, double curvature,
                                   bool longer) {
  constexpr double shortest_chord = 0.02;  // mm; rounding could make a full circle of less
  const Vec3 chord = level(b.xyz - a.xyz);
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
    const Vec3 first = level(knots[knots.size() / 2].at - start.xyz);
    const Vec3 second = level(end.xyz - knots[knots.size() / 2].at);
    const double sides = norm(first) * norm(second) * norm(first + second);
    arc = arc_between(start, end, sides > 0 ? 2 * cross(first, second).z / sides : 0, dot(first, second) < 0);
  }
  return arc.value_or(gcode::make_line(start, end));
}

// Two arcs that meet each other and both end knots without a kink. They have equally long tangents.
std::vector<Segment> biarc_through(const Segment& leg, std::span<const Knot> knots) {
  const Vec3 chord = level(knots.back().at - knots.front().at);
  const auto or_chord = [](const Vec3& heading, const Vec3& span) {
    return heading == Vec3{} ? normalized(level(span)) : heading;
  };
  const Vec3 leaving = or_chord(knots.front().heading, knots[1].at - knots[0].at);
  const Vec3 arriving = or_chord(knots.back().heading, knots.back().at - knots[knots.size() - 2].at);
  const double along = dot(chord, leaving + arriving);
  if (along <= 0) {
    return {};
  }
  const double tangent =
      dot(chord, chord) /
      (along + std::sqrt(along * along + 2 * (1 - dot(leaving, arriving)) * dot(chord, chord)));
  std::array poses{leg.start, leg.start, leg.start};
  poses[0].xyz = knots.front().at;
  poses[2].xyz = knots.back().at;
  poses[1].xyz = (poses[0].xyz + poses[2].xyz + (leaving - arriving) * tangent) / 2;
  std::vector<Segment> arcs;
  for (const std::size_t half : {0U, 1U}) {
    const Vec3 span = level(poses[half + 1].xyz - poses[half].xyz);
    const double turn = half == 0 ? cross(leaving, span).z : cross(span, arriving).z;
    arcs.push_back(arc_between(poses[half], poses[half + 1], 2 * turn / dot(span, span), false)
                       .value_or(gcode::make_line(poses[half], poses[half + 1])));
  }
  return arcs;
}

bool follows(const std::vector<Segment>& segments, std::span<const Knot> knots, double accuracy) {
  const auto heads_like = [](const Knot& knot, const Vec3& tangent) {
    return knot.heading == Vec3{} || norm(normalized(level(tangent)) - knot.heading) <= smooth_turn;
  };
  const auto is_met = [&](const Knot& knot) {
    return std::ranges::any_of(
        segments, [&](const Segment& segment) { return gcode::distance_to(segment, knot.at) <= accuracy; });
  };
  return !segments.empty() && heads_like(knots.front(), gcode::tangent_at(segments.front(), 0)) &&
         heads_like(knots.back(), gcode::tangent_at(segments.back(), 1)) &&
         std::ranges::all_of(knots, is_met);
}

// About the most knots that `fits`, found by doubling and then halving; 1 if not even two do.
template <class Test>
std::size_t most_knots(std::span<const Knot> knots, const Test& fits) {
  std::size_t good = 1;
  std::size_t bad = knots.size() + 1;
  while (bad - good > 1) {
    const std::size_t count = bad > knots.size() ? std::min(2 * good, knots.size()) : (good + bad) / 2;
    (fits(knots.first(count)) ? good : bad) = count;
  }
  return good;
}

std::vector<Segment> fit_segments(const Segment& leg, std::span<const Knot> knots, double accuracy) {
  constexpr double widest_sweep = 5;  // radians; three points fix a fuller circle badly
  const auto one_fits = [&](std::span<const Knot> run) {
    const double sweep =
        leg.kind == gcode::Motion::arc ? std::abs(leg.arc.sweep) * (run.back().t - run.front().t) : 0;
    return sweep <= widest_sweep && follows({segment_through(leg, run)}, run, accuracy);
  };
  const auto two_fit = [&](std::span<const Knot> run) {
    return follows(biarc_through(leg, run), run, 2 * accuracy);
  };
  std::vector<Segment> segments;
  while (knots.size() > 1) {
    const std::size_t by_one = most_knots(knots, one_fits);
    const std::size_t by_two = most_knots(knots, two_fit);
    const bool two = by_two > 2 * by_one - 1;
    const auto run = knots.first(two ? by_two : std::max<std::size_t>(by_one, 2));
    for (const Segment& segment : two ? biarc_through(leg, run) : std::vector{segment_through(leg, run)}) {
      segments.push_back(segment);
    }
    knots = knots.subspan(run.size() - 1);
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
