#pragma once

// The shape of a gauge, and where it has room.

#include <optional>
#include <vector>

#include "io/units.h"
#include "turning/outline.h"

namespace trammel::turning {

// A ball on a cone that touches it and widens into the body. The defaults are Park and Park's. The gauge's
// tool offset refers to the centre of its ball at rest.
struct Gauge {
  double ball = 3.175;  // diameter
  double cone_angle = 89 * io::radians_per_degree;
  double body = 4.9;     // width
  double direction = 0;  // how far the plunger leans from radial; positive puts the body nearer the tailstock
  // In a bore, the gauge stands out from a bar that runs along Z.
  double reach = 5;  // from the ball's centre to the bar
  double bar = 10;   // diameter

  // Unit, along the plunger and away from the part.
  [[nodiscard]] Point axis() const { return {std::sin(direction), std::cos(direction)}; }
};

struct Interval {
  double low = 0;
  double high = 0;
};

// A convex part of a gauge, with the ball's centre at the origin.
class Hull {
 public:
  // Ball, cone, and the body as far as `body_length`.
  static Hull head(const Gauge& gauge, double body_length);
  // With the plunger pressed in by `preload`.
  static Hull bar(const Gauge& gauge, double preload, double bar_length);

  // How far it extends along a unit vector.
  [[nodiscard]] double extent(Point direction) const;
  // The t for which it comes nearer than `clearance` to an edge when placed at `origin + t * along`. Errs on
  // the side of more.
  [[nodiscard]] std::optional<Interval> blocked(Point origin, Point along, const Edge& edge,
                                                double clearance) const;

 private:
  double ball_radius_ = 0;  // 0 if the ball is not part of it
  std::vector<Point> corners_;
  std::vector<Point> normals_;
};

}  // namespace trammel::turning
