#include "turning/gauge.h"

#include <algorithm>
#include <limits>
#include <numbers>

namespace trammel::turning {

Hull Hull::head(const Gauge& gauge, double body_length) {
  const Point up = gauge.axis();
  const Point across{up.h, -up.z};
  const double half_angle = gauge.cone_angle / 2;
  Hull hull;
  hull.ball_radius_ = gauge.ball / 2;
  // A stem that is thinner than the ball gains nothing: the ball has to get in and out.
  const double half_width = std::max(gauge.body, gauge.ball) / 2;
  const double shoulder = (half_width * std::cos(half_angle) - hull.ball_radius_) / std::sin(half_angle);
  for (const double side : {-1.0, 1.0}) {
    if (gauge.body > gauge.ball) {
      hull.corners_.push_back(across * (side * half_width) + up * shoulder);
    }
    hull.corners_.push_back(across * (side * half_width) + up * std::max(body_length, shoulder));
    hull.normals_.push_back(across * (side * std::cos(half_angle)) - up * std::sin(half_angle));
  }
  constexpr int directions = 32;
  for (int i = 0; i < directions; ++i) {
    const double angle = 2 * std::numbers::pi * i / directions;
    hull.normals_.push_back(up * std::cos(angle) + across * std::sin(angle));
  }
  return hull;
}

Hull Hull::bar(const Gauge& gauge, double preload, double bar_length) {
  const double near = gauge.reach - preload;
  const double tip = -std::max({gauge.body, gauge.ball, gauge.bar}) / 2;
  Hull hull;
  hull.corners_ = {{tip, near}, {bar_length, near}, {tip, near + gauge.bar}, {bar_length, near + gauge.bar}};
  hull.normals_ = {{1, 0}, {-1, 0}, {0, -1}};  // not upwards: what is above an edge is not open air
  return hull;
}

double Hull::extent(Point direction) const {
  double most = ball_radius_ > 0 ? ball_radius_ : std::numeric_limits<double>::lowest();
  for (const Point corner : corners_) {
    most = std::max(most, dot(corner, direction));
  }
  return most;
}

// Two convex shapes are apart if some direction shows a gap between them. Each direction does so on one side
// of some t, and what remains is blocked.
std::optional<Interval> Hull::blocked(Point origin, Point along, const Edge& edge, double clearance) const {
  Interval range{std::numeric_limits<double>::lowest(), std::numeric_limits<double>::max()};
  const auto leaves_some = [&](Point normal) {
    const double gap =
        std::min(dot(edge.from - origin, normal), dot(edge.to - origin, normal)) - extent(normal) - clearance;
    const double closing = dot(along, normal);
    if (std::abs(closing) < 1e-12) {
      return gap < 0;
    }
    if (closing > 0) {
      range.low = std::max(range.low, gap / closing);
    } else {
      range.high = std::min(range.high, gap / closing);
    }
    return range.low < range.high;
  };
  const Point tangent = unit(edge.to - edge.from);
  if (std::ranges::all_of(normals_, leaves_some) && leaves_some({tangent.h, -tangent.z}) &&
      leaves_some({-tangent.h, tangent.z})) {
    return range;
  }
  return std::nullopt;
}

}  // namespace trammel::turning
