#include "probe/plans.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "io/error.h"
#include "io/units.h"

namespace trammel::probe {
namespace {

constexpr double right_angle = std::numbers::pi / 2;
constexpr double full_turn = 2 * std::numbers::pi;
constexpr double room_at_stem = 1;      // mm
constexpr double least_overtravel = 1;  // mm

// Whether the ball keeps away from the stem, which is taken to be endless, between two points.
bool clears_stem(const Site& site, const Vec3& from, const Vec3& to) {
  if (site.gauge.kind == Gauge::Kind::ring) {
    return true;
  }
  const Vec3 axis = normalized(site.stem.direction);
  const double stem = site.stem.diameter > 0 ? site.stem.diameter : site.gauge.diameter / 2;
  const double needed = std::min((stem + site.gauge.ball) / 2 + room_at_stem, 0.95 * site.radius);
  const int steps = 1 + static_cast<int>(2 * norm(to - from) / room_at_stem);
  for (int step = 0; step <= steps; ++step) {
    const Vec3 arm = from + (to - from) * step / steps - site.centre;
    if (norm(arm - axis * std::max(dot(arm, axis), 0.0)) < needed) {
      return false;
    }
  }
  return true;
}

// The corners of a polygon that is drawn round the great circle between two starts.
std::vector<Vec3> way_round(const Site& site, const Vec3& from, const Vec3& to) {
  if (site.gauge.kind == Gauge::Kind::ring) {
    return {};
  }
  const Vec3 first = from - site.centre;
  const Vec3 last = to - site.centre;
  const double angle = std::atan2(norm(cross(first, last)), dot(first, last));
  const Vec3 axis = normalized(angle < 3.1 ? cross(first, last) : cross(first, {0, 0, 1}));
  const int corners = static_cast<int>(std::ceil(angle / (46 * io::radians_per_degree)));
  std::vector<Vec3> way;
  for (int corner = 0; corner < corners; ++corner) {
    const double half_step = angle / corners / 2;
    way.push_back(site.centre + rotated(first, axis, (2 * corner + 1) * half_step) / std::cos(half_step));
  }
  return way;
}

// False if the stem is in the way.
bool append_touch(cycles::Station& station, cycles::Touch touch, const Site& site) {
  Vec3 at = cycles::search_start(station.touches.back());
  touch.via = way_round(site, at, cycles::search_start(touch));
  for (const Vec3& corner : touch.via) {
    if (!clears_stem(site, std::exchange(at, corner), corner)) {
      return false;
    }
  }
  if (!clears_stem(site, at, cycles::search_start(touch))) {
    return false;
  }
  station.touches.push_back(std::move(touch));
  return true;
}

}  // namespace

std::vector<Sweep> calibration_sweeps(Gauge::Kind kind, const Pattern& pattern) {
  const bool is_ring = kind == Gauge::Kind::ring;
  const int rings = is_ring ? 1 : pattern.rings;
  const int meridians = is_ring ? pattern.meridians * pattern.rings / 2 : pattern.meridians;
  std::vector<Sweep> sweeps;
  const auto add_pass = [&](int first, int stride, double feed) {
    // Down one meridian and up the next.
    for (int meridian = first, count = 0; meridian < meridians; meridian += stride, ++count) {
      if (count % (is_ring ? 10 : 2) == 0) {
        sweeps.push_back({{}, feed});
      }
      if (count == 0 && !is_ring) {
        sweeps.back().directions.push_back({0, 0, -1});
      }
      for (int step = 0; step < rings; ++step) {
        const int ring = count % 2 == 0 ? step + 1 : rings - step;
        sweeps.back().directions.push_back(
            rt::direction_at(right_angle * ring / rings, full_turn * meridian / meridians));
      }
    }
  };
  add_pass(0, 2, pattern.slow_feed);
  add_pass(1, 2, pattern.slow_feed);
  if (pattern.second_feed > 0) {
    add_pass(0, 3, pattern.second_feed);
  }
  return sweeps;
}

std::vector<Sweep> check_sweeps(Gauge::Kind kind) {
  Sweep sweep;
  const std::vector<int> counts =
      kind == Gauge::Kind::ring ? std::vector{0, 0, 0, 0, 36} : std::vector{1, 4, 8, 4, 8};
  for (std::size_t ring = 0; ring < counts.size(); ++ring) {
    const double tilt = right_angle * static_cast<double>(ring) / 4;
    for (int i = 0; i < counts[ring]; ++i) {
      // Each ring is turned against the one above by as much as it is tilted.
      sweep.directions.push_back(rt::direction_at(tilt, tilt + full_turn * i / counts[ring]));
    }
  }
  return {sweep};
}

cycles::Plan plan_for(const std::string& title, const Site& site, const std::vector<Sweep>& sweeps,
                      const cycles::Settings& settings, double margin) {
  const bool is_ring = site.gauge.kind == Gauge::Kind::ring;
  if (!is_ring && !(norm(site.stem.direction) > 0 && normalized(site.stem.direction).z < 0.1)) {
    io::fail("the stem must lead down or sideways from the sphere's centre, as 0,0,-1 or 1,0,-1 do");
  }
  cycles::Plan plan{.title = title, .clearance = site.clearance, .settings = settings};
  for (const Sweep& sweep : sweeps) {
    bool open = false;
    for (const Vec3& direction : sweep.directions) {
      cycles::Touch touch{site.centre + direction * (is_ring ? site.radius : -site.radius), direction};
      touch.standoff = is_ring ? std::min(margin, site.radius) : margin;
      touch.overtravel = std::max(margin, least_overtravel);
      if (sweep.feed > 0) {
        touch.slow_feed = sweep.feed;
      }
      const Vec3 start = cycles::search_start(touch);
      if (!clears_stem(site, {start.x, start.y, site.clearance}, start) ||
          !clears_stem(site, start, touch.contact)) {
        continue;
      }
      if (!open || !append_touch(plan.stations.back(), touch, site)) {
        plan.stations.push_back({fmt::format("sweep {}", plan.stations.size() + 1), {touch}});
        open = true;
      }
    }
  }
  return plan;
}

}  // namespace trammel::probe
