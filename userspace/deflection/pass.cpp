#include "deflection/pass.h"

#include <algorithm>
#include <cmath>

namespace trammel::deflection {

bool Pass::turns_at(std::size_t station) const {
  constexpr double cos_sharp = 0.94;  // 20°; CAM turns less between the chords of a curve
  return station > 0 && dot(stations[station - 1].left, stations[station].left) < cos_sharp;
}

std::size_t Pass::time_at(const Station& station) const {
  const Leg& leg = legs[station.leg];
  const double behind = std::max(station.t - radius / 10 / gcode::length(leg.path), 0.0);
  return leg.begun + static_cast<std::size_t>(behind * static_cast<double>(leg.ended - leg.begun));
}

bool is_side_cut(const gcode::Segment& path) {
  constexpr double steepest_ramp = 0.1;
  const bool level = path.kind == gcode::Motion::line ||
                     (path.kind == gcode::Motion::arc && path.arc.plane == gcode::Plane::xy);
  return level && !gcode::turns_rotary(path) &&
         std::abs(path.end.xyz.z - path.start.xyz.z) <= steepest_ramp * gcode::length(path);
}

void add_leg(Pass& pass, Leg leg) {
  const gcode::Segment& path = leg.path;
  constexpr double stations_per_radius = 30;
  constexpr double stations_per_radian = 10;
  const double length = gcode::length(path);
  const double turn = path.kind == gcode::Motion::arc ? std::abs(path.arc.sweep) : 0;
  const auto intervals = static_cast<std::size_t>(
      std::ceil(std::max(length / pass.radius * stations_per_radius, turn * stations_per_radian)));
  const double start = pass.stations.empty() ? 0 : pass.stations.back().along;
  const auto index = static_cast<std::uint32_t>(pass.legs.size());
  leg.first = pass.stations.size();
  leg.last = leg.first + intervals;
  pass.legs.push_back(leg);
  for (std::size_t n = 0; n <= intervals; ++n) {
    const double t = static_cast<double>(n) / static_cast<double>(intervals);
    const Vec3 ahead = gcode::tangent_at(path, t);
    pass.stations.push_back(
        {index, t, start + t * length, gcode::point_at(path, t), normalized({-ahead.y, ahead.x, 0})});
  }
}

}  // namespace trammel::deflection
