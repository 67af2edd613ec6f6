#include "turning/plan.h"

#include <algorithm>
#include <array>

#include "io/error.h"

namespace trammel::turning {
namespace {

constexpr double edge_margin = 0.2;  // the ball stays off edges and their burrs
constexpr double shortest_span = 0.5;
constexpr double travel_gap = 2;  // between a shaft and the gauge's rapids; half that in a bore
constexpr double holder_length = 60;
constexpr double chuck_height = 1e4;

Point normal_of(const Edge& edge) {
  const Point tangent = unit(edge.to - edge.from);
  return {-tangent.h, tangent.z};
}

class Planner {
 public:
  Planner(const Profile& profile, const PlanOptions& options)
      : profile_(profile),
        options_(options),
        gauge_(options.settings.gauge),
        stock_(options.stock_diameter
                   ? std::max(profile.stock, profile.side.height(*options.stock_diameter / 2))
                   : profile.stock) {
    find_obstacles();
    if (profile.side.inside) {
      // The section hides that a bore curves up towards the sides of the gauge.
      clearance_ +=
          gauge_.body * gauge_.body / (8 * std::max(-highest_from(back_ + edge_margin), gauge_.body));
    }
  }

  Planned plan() {
    result_.plan = {options_.settings, profile_.side, profile_.modes};
    result_.plan.front = front_ + travel_gap + std::max({gauge_.ball, gauge_.body, gauge_.bar}) / 2;
    for (auto edge = profile_.outline.rbegin(); edge != profile_.outline.rend(); ++edge) {
      if (!edge->curved) {
        add_spans(*edge);
      }
    }
    if (result_.plan.spans.empty()) {
      io::fail_at({profile_.name, result_.unreached.empty() ? 0 : result_.unreached.front().line},
                  "the gauge can reach no cylinder or cone{}",
                  result_.unreached.empty() ? "" : ": " + result_.unreached.front().reason);
    }
    place_reference();
    require_few_stops(result_.plan);
    return result_;
  }

 private:
  [[nodiscard]] Edge with_allowance(const Edge& edge) const {
    const ScanSettings& settings = options_.settings;
    const Point shift = (settings.allowance_along_x ? Point{0, 1} : normal_of(edge)) * settings.allowance;
    return {edge.from + shift, edge.to + shift, edge.curved, edge.line};
  }

  // What lies beyond the outline's chuck end is not known, so the gauge stays in front of it.
  void find_obstacles() {
    const Outline& outline = profile_.outline;
    std::vector<Point> corners{{outline.front().from.z, chuck_height}};
    for (const Edge& edge : outline) {
      if (edge.from.z > corners.back().z + 2 * same_place) {
        corners.push_back({corners.back().z, std::max(stock_, corners.back().h)});
        corners.push_back({edge.from.z, std::max(stock_, edge.from.h)});
      }
      corners.push_back(edge.from);
      corners.push_back(edge.to);
    }
    if (profile_.front_wall) {
      const double height = std::max(stock_, *profile_.front_wall);
      corners.push_back({corners.back().z, height});
      corners.push_back({corners.back().z + holder_length, height});
    }
    std::optional<Edge> previous;
    Point from = corners.front();
    for (const Point to : corners) {
      if (length(to - from) > 2 * same_place) {
        const Edge edge = with_allowance({from, to});
        if (previous) {
          add_mitre(*previous, edge);
        }
        obstacles_.push_back(edge);
        previous = edge;
        from = to;
      }
    }
    back_ = obstacles_.front().from.z;
    front_ = outline.back().to.z + options_.settings.allowance;
  }

  // The allowance around an outer corner may be round or sharp. Sharp takes more room.
  void add_mitre(const Edge& before, const Edge& after) {
    const Point in = unit(before.to - before.from);
    const Point out = unit(after.to - after.from);
    if (cross(in, out) >= 0 || length(after.from - before.to) < 2 * same_place) {
      return;
    }
    const double reach =
        std::min(length(after.from - before.to) / length(in + out), 3 * options_.settings.allowance);
    const std::array path{before.to, before.to + in * reach, after.from - out * reach, after.from};
    for (std::size_t i = 1; i < path.size(); ++i) {
      if (length(path[i] - path[i - 1]) > same_place) {
        obstacles_.push_back({path[i - 1], path[i]});
      }
    }
  }

  // The chuck's wall aside.
  [[nodiscard]] double highest_from(double z) const {
    double highest = -chuck_height;
    for (std::size_t i = 1; i < obstacles_.size(); ++i) {
      const Edge& edge = obstacles_[i];
      if (std::max(edge.from.z, edge.to.z) >= z) {
        const bool cut = edge.from.z < z;
        highest = std::max({highest, cut ? edge.height(z) : edge.from.h, edge.to.h});
      }
    }
    return highest;
  }

  [[nodiscard]] Hull head_at(double height) const {
    return Hull::head(gauge_, (shaft_clear_height() - height) / gauge_.axis().h + holder_length);
  }

  [[nodiscard]] double shaft_clear_height() const {
    const double master = options_.zero ? profile_.side.height(options_.zero->diameter / 2) : stock_;
    return std::max({highest_from(back_), stock_ + options_.settings.allowance, master}) + travel_gap;
  }

  // Nothing if the bore is too narrow on the way to a ball at `z`.
  [[nodiscard]] std::optional<double> travel_height(double z) const {
    if (!profile_.side.inside) {
      return shaft_clear_height() + head_at(0).extent({0, -1});
    }
    const double wall = highest_from(z - std::max({gauge_.ball, gauge_.body, gauge_.bar}) / 2);
    const double ball = wall + gauge_.ball / 2 + std::max(travel_gap / 2, clearance_);
    return ball + gauge_.reach + gauge_.bar + clearance_ <= -wall ? std::optional(ball) : std::nullopt;
  }

  // Distances from `start` along `along` at which the gauge would hit something other than that surface.
  [[nodiscard]] std::vector<Interval> blocked(Point start, Point along, Point normal, double lowest) const {
    const Point origin = start + normal * (gauge_.ball / 2);
    const Hull head = head_at(lowest);
    const Hull bar = Hull::bar(gauge_, options_.settings.preload, front_ - back_ + holder_length);
    std::vector<Interval> intervals;
    const auto add = [&](const Hull& hull, const Edge& edge) {
      if (const std::optional<Interval> interval = hull.blocked(origin, along, edge, clearance_)) {
        intervals.push_back(*interval);
      }
    };
    for (const Edge& edge : obstacles_) {
      // The head is wholly above the line of its own surface.
      if (std::max(dot(edge.from - start, normal), dot(edge.to - start, normal)) > 1e-4) {
        add(head, edge);
      }
      if (profile_.side.inside) {
        add(bar, edge);
      }
    }
    std::ranges::sort(intervals, {}, &Interval::low);
    return intervals;
  }

  [[nodiscard]] bool too_steep(Point normal) const {
    return dot(normal, gauge_.axis()) < std::sin(gauge_.cone_angle / 2) - 1e-9 || normal.h < 0.25 ||
           dot(normal, gauge_.axis()) < 0.25;
  }

  void add_spans(const Edge& finished) {
    const Edge edge = with_allowance(finished);
    const Point normal = normal_of(edge);
    const Point along = unit(edge.from - edge.to);
    Interval wanted{0, length(edge.to - edge.from)};
    if (options_.z_range) {
      wanted.low = std::max(wanted.low, (options_.z_range->high - finished.to.z) / along.z);
      wanted.high = std::min(wanted.high, (options_.z_range->low - finished.to.z) / along.z);
    }
    const auto miss = [&](double low, double high, const char* reason) {
      if (high - low > edge_margin + 1e-3) {
        result_.unreached.push_back(
            {edge.line, {finished.to.z + along.z * high, finished.to.z + along.z * low}, reason});
      }
    };
    if (too_steep(normal)) {
      miss(wanted.low, wanted.high, "it is too steep for the gauge's cone");
      return;
    }
    if (wanted.high - wanted.low < shortest_span + 2 * edge_margin) {
      miss(wanted.low, wanted.high, "it is too short");
      return;
    }
    std::vector<Interval> closed = blocked(edge.to, along, normal, std::min(edge.from.h, edge.to.h));
    closed.push_back({wanted.high, wanted.high});
    double free_from = wanted.low + edge_margin;
    double covered = wanted.low;
    const char* reason = "the gauge would hit the part or pass the end of the profile";
    for (const Interval& interval : closed) {
      const double free_to = std::min(interval.low, wanted.high - edge_margin);
      if (free_to - free_from >= shortest_span) {
        const Point to = edge.to + along * free_to;
        if (const std::optional<double> travel = travel_height(to.z + normal.z * gauge_.ball / 2)) {
          miss(covered, free_from, reason);
          result_.plan.spans.push_back({edge.to + along * free_from, to, normal, *travel});
          covered = free_to;
        } else {
          reason = "the bore is too narrow for the gauge and its bar";
        }
      }
      free_from = std::max(free_from, interval.high);
    }
    miss(covered, wanted.high, reason);
  }

  void place_reference() {
    ScanPlan& plan = result_.plan;
    if (!options_.zero) {
      // Well away from the front, where a finishing pass starts in the air.
      const Span& longest = *std::ranges::max_element(plan.spans, {}, [](const Span& span) {
        return length(span.to - span.from) * (span.normal.h > 0.999 ? 10 : 1);
      });
      const Point at = longest.from + (longest.to - longest.from) * 0.75;
      plan.reference = {at, at, longest.normal, longest.travel};
      return;
    }
    const Point at{options_.zero->z, profile_.side.height(options_.zero->diameter / 2)};
    plan.zeroed = true;
    plan.reference = {at, at, {0, 1}, reference_travel(at)};
  }

  double reference_travel(Point at) {
    const std::optional<double> surface = height_at(profile_.outline, at.z);
    const std::optional<double> travel = travel_height(at.z);
    if (!surface && !profile_.side.inside && !too_steep({0, 1})) {
      result_.notes.emplace_back(
          "the known diameter lies outside the profile: make sure that the gauge has room there, and on its "
          "way");
    } else if (!surface || std::abs(*surface + options_.settings.allowance - at.h) > clearance_ / 2) {
      io::fail("the known diameter {:.4f} at Z{:.3f} does not match the profile and its allowance",
               options_.zero->diameter, at.z);
    }
    const Point on{at.z, surface ? *surface + options_.settings.allowance : at.h};
    const auto on_cylinder = [&](const Span& span) {
      return span.normal.h > 1 - 1e-9 && at.z <= span.from.z && at.z >= span.to.z;
    };
    // Off the profile, only the profile itself is known to be in the way.
    const auto in_the_way = [&](const Edge& edge) {
      const std::optional<Interval> hit =
          head_at(on.h).blocked(on + Point{0, gauge_.ball / 2}, {1, 0}, edge, clearance_);
      return hit && hit->low < 0 && hit->high > 0;
    };
    const bool reachable = surface ? std::ranges::any_of(result_.plan.spans, on_cylinder)
                                   : std::none_of(obstacles_.begin() + 1, obstacles_.end(), in_the_way);
    if (!reachable || !travel) {
      io::fail("the gauge cannot reach a cylinder at Z{:.3f}, where the known diameter is", at.z);
    }
    return *travel;
  }

  const Profile& profile_;
  const PlanOptions& options_;
  const Gauge& gauge_;
  double stock_;
  double clearance_ = options_.clearance;
  std::vector<Edge> obstacles_;  // the chuck's wall first
  double back_ = 0;
  double front_ = 0;
  Planned result_;
};

void require_sound(const Profile& profile, const ScanSettings& settings) {
  const Gauge& gauge = settings.gauge;
  if (profile.side.inside && gauge.direction != 0) {
    io::fail("in a bore, the gauge must point along X");
  }
  if (profile.side.inside && gauge.reach <= settings.preload) {
    io::fail("the gauge's reach must exceed its preload");
  }
  if (settings.mode == ScanMode::probe && profile.side.negative_x && !profile.side.inside) {
    io::fail("a touch probe can scan a shaft only from the +X side");
  }
}

}  // namespace

Planned plan_scan(const Profile& profile, const PlanOptions& options) {
  require_sound(profile, options.settings);
  return Planner(profile, options).plan();
}

}  // namespace trammel::turning
