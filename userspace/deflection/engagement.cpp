#include "deflection/engagement.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace trammel::deflection {
namespace {

constexpr double lightest_cut = 0.005;  // mm; less is the rounding of an earlier pass

// A part of the tool's front with one height of material. The ends are cosines of the angle from the left, so
// their difference is the strip's width across the path, in radii.
struct Strip {
  double from;
  double to;
  double height;
};

// `height_over(point)` is that of the material. A Z-map's stepped walls cross the front many times, so each
// `cell` of it, if there is one, gets samples of its own.
template <class Height>
std::vector<Strip> front_strips(const Station& station, double radius, double cell,
                                const Height& height_over) {
  const int front_samples = cell > 0 ? static_cast<int>(std::clamp(8 * radius / cell, 32.0, 256.0)) : 32;
  const auto height_at = [&](double angle) {
    return height_over(station.at +
                       (station.left * std::cos(angle) + station.ahead() * std::sin(angle)) * radius);
  };
  std::vector<Strip> strips;
  double from = 1;
  double previous = std::numbers::pi / 2 / front_samples;
  double height = height_at(previous);
  const auto close_strip = [&](double to) {
    if (height > 0) {
      strips.push_back({from, to, height});
    }
    from = to;
  };
  for (int n = 1; n < front_samples; ++n) {
    const double angle = std::numbers::pi * (n + 0.5) / front_samples;
    const double next = height_at(angle);
    if (next != height) {
      double high = angle;
      const int halvings = std::abs(next - height) > 0.05 * std::max(next, height) ? 9 : 0;
      for (int halving = 0; halving < halvings; ++halving) {
        const double middle = (previous + high) / 2;
        const double there = height_at(middle);
        (std::abs(there - height) < std::abs(there - next) ? previous : high) = middle;
      }
      close_strip(std::cos((previous + high) / 2));
      height = next;
    }
    previous = angle;
  }
  close_strip(-1);
  return strips;
}

Engagement engagement_of(std::vector<Strip> strips, double radius) {
  // The axial depth is the height under which half of the section lies. Thin floors and slivers do not sway
  // it.
  std::ranges::sort(strips, {}, &Strip::height);
  double half = 0;
  for (const Strip& strip : strips) {
    half += (strip.from - strip.to) * strip.height / 2;
  }
  Engagement cut;
  for (auto strip = strips.begin(); strip != strips.end() && half > 0; ++strip) {
    half -= (strip->from - strip->to) * strip->height;
    cut.axial_depth = strip->height;
  }
  double lean = 0;
  bool at_left = false;
  bool at_right = false;
  for (const Strip& strip : strips) {
    const double share = std::min(strip.height / cut.axial_depth, 1.0);
    const double depth = (strip.from - strip.to) * radius * share;
    cut.radial_depth += depth;
    lean += depth * (strip.from + strip.to) / 2;
    // Material no wider than this is a wall that an earlier pass finished.
    const bool real = share > 0.25 && (strip.from - strip.to) * radius > lightest_cut;
    at_left = at_left || (real && strip.from > 0.99);
    at_right = at_right || (real && strip.to < -0.99);
  }
  if (cut.radial_depth < lightest_cut) {
    return {};
  }
  cut.slot = at_left && at_right;
  if (at_left != at_right) {
    cut.side = at_left ? 1 : -1;
  } else if (!cut.slot && std::abs(lean) > 0.2 * cut.radial_depth) {
    cut.side = lean > 0 ? 1 : -1;
  }
  return cut;
}

// A Z-map places a wall only to a cell, but its errors cancel along the wall. Each station takes the mean
// depth of the widest window about it over which the depth is steady.
void average_out_cells(std::span<Station> stations, double cell) {
  constexpr std::size_t widest = 100;
  std::vector<double> depths;
  for (std::size_t i = 0; i < stations.size(); ++i) {
    const Engagement& own = stations[i].cut;
    double low = own.radial_depth;
    double high = low;
    double sum = low;
    std::size_t reach = 1;
    for (; reach <= std::min({widest, i, stations.size() - 1 - i}); ++reach) {
      const Engagement& before = stations[i - reach].cut;
      const Engagement& after = stations[i + reach].cut;
      low = std::min({low, before.radial_depth, after.radial_depth});
      high = std::max({high, before.radial_depth, after.radial_depth});
      if (before.side != own.side || after.side != own.side || high - low > 2.5 * cell) {
        break;
      }
      sum += before.radial_depth + after.radial_depth;
    }
    depths.push_back(sum / static_cast<double>(2 * reach - 1));
  }
  for (std::size_t i = 0; i < stations.size(); ++i) {
    stations[i].cut.radial_depth = depths[i];
  }
}

// How far `point` lies to the left of these legs, which go on straight at both ends.
double left_of(std::span<const Leg> legs, Vec3 point) {
  double nearest = HUGE_VAL;
  double left = 0;
  for (std::size_t n = 0; n < legs.size(); ++n) {
    const gcode::Segment& path = legs[n].path;
    point.z = (path.start.xyz.z + path.end.xyz.z) / 2;
    const double t = gcode::nearest_parameter(path, point);
    Vec3 out = point - gcode::point_at(path, t);
    out.z = 0;
    if (norm(out) < nearest - 1e-9) {
      nearest = norm(out);
      const bool at_corner = t >= 1 && n + 1 < legs.size();
      const Vec3 ahead =
          gcode::tangent_at(path, t) + (at_corner ? gcode::tangent_at(legs[n + 1].path, 0) : Vec3{});
      const double aside = cross(ahead, out).z;
      left = at_corner ? std::copysign(nearest, aside) : aside;
    }
  }
  return left;
}

// How many legs at one end of a pass lead to or from the wall: a short line, a small arc, or both.
template <class Legs>
std::size_t lead_legs(const Pass& pass, Legs leg, bool at_start) {
  const auto is_short = [&](const Leg& lead) { return gcode::length(lead.path) <= 8 * pass.radius; };
  const auto is_lead_arc = [&](const Leg& lead) {
    return lead.path.kind == gcode::Motion::arc && is_short(lead) && std::abs(lead.path.arc.sweep) < 3.2;
  };
  if (pass.legs.size() < 2) {
    return 0;
  }
  if (is_lead_arc(leg[0])) {
    return 1;
  }
  if (leg[0].path.kind != gcode::Motion::line || !is_short(leg[0])) {
    return 0;
  }
  if (pass.legs.size() > 2 && is_lead_arc(leg[1])) {
    return 2;
  }
  return pass.turns_at(at_start ? leg[1].first : leg[0].first) ? 1 : 0;
}

}  // namespace

void measure_in_stock(Pass& pass, const Material& material) {
  tbb::parallel_for(std::size_t{0}, pass.stations.size(), [&](std::size_t i) {
    Station& station = pass.stations[i];
    const std::size_t now = pass.time_at(station);
    station.cut =
        engagement_of(front_strips(station, pass.radius, material.coarseness(),
                                   [&](const Vec3& point) { return material.height_over(point, now); }),
                      pass.radius);
  });
  if (material.coarseness() > 0) {
    average_out_cells(pass.stations, material.coarseness());
  }
}

Contour find_contour(const Pass& pass) {
  const std::vector<Leg>& legs = pass.legs;
  Contour contour{0, legs.size()};
  const auto closes = [&](std::size_t begin, std::size_t end) {
    return norm(legs[begin].path.start.xyz - legs[end - 1].path.end.xyz) < 0.01;
  };
  // The innermost loop that the pass closes is its contour.
  bool closed = false;
  for (std::size_t in = 0; in <= 3; ++in) {
    for (std::size_t out = 0; out <= 3 && in + out < legs.size(); ++out) {
      const double length =
          pass.stations[legs[legs.size() - 1 - out].last].along - pass.stations[legs[in].first].along;
      if (length > 0.1 && closes(in, legs.size() - out)) {
        contour = {in, legs.size() - out};
        closed = true;
      }
    }
  }
  if (!closed) {
    const std::size_t in = lead_legs(pass, legs.begin(), true);
    const std::size_t out = lead_legs(pass, legs.rbegin(), false);
    if (in + out < legs.size()) {
      contour = {in, legs.size() - out};
    }
  }
  if (contour.begin > 0) {
    const Station& start = pass.stations[legs[contour.begin].first];
    const double aside = dot(legs[contour.begin - 1].path.start.xyz - start.at, start.left);
    contour.side = std::abs(aside) < 0.01 ? 0 : (aside > 0 ? -1 : 1);
  }
  return contour;
}

void measure_in_allowance(Pass& pass, const Material& material, const Contour& contour, double allowance) {
  tbb::parallel_for(std::size_t{0}, pass.stations.size(), [&](std::size_t i) {
    Station& station = pass.stations[i];
    // The wall that the tool's front can reach belongs to the legs within a diameter.
    std::size_t begin = std::clamp<std::size_t>(station.leg, contour.begin, contour.end - 1);
    std::size_t end = begin + 1;
    while (begin > contour.begin &&
           station.along - pass.stations[pass.legs[begin].first].along < pass.radius / 4) {
      --begin;
    }
    while (end < contour.end && pass.stations[pass.legs[end].first].along - station.along < 2 * pass.radius) {
      ++end;
    }
    const auto wall = std::span(pass.legs).subspan(begin, end - begin);
    const std::size_t now = pass.time_at(station);
    const Station& start = pass.stations[pass.legs[contour.begin].first];
    const auto height_over = [&](const Vec3& point) {
      if (station.leg < contour.begin && dot(point - start.at, start.ahead()) < 0) {
        return 0.0;  // the wall has not begun
      }
      return contour.side * left_of(wall, point) > pass.radius - allowance ? material.height_over(point, now)
                                                                           : 0;
    };
    station.cut =
        engagement_of(front_strips(station, pass.radius, material.coarseness(), height_over), pass.radius);
  });
}

}  // namespace trammel::deflection
