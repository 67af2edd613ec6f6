// The moves that carry out a plan. The gauge's body runs straight back along its plunger, so wherever it can
// touch, it can also come and go along that line.

#include "io/error.h"
#include "turning/plan.h"

namespace trammel::turning {

Point ball_at(const ScanPlan& plan, const Span& span, Point surface, double lift) {
  const Gauge& gauge = plan.settings.gauge;
  return surface + span.normal * (gauge.ball / 2) + gauge.axis() * lift;
}

Point ball_above(const ScanPlan& plan, const Span& span, Point surface) {
  const double rise = span.travel - ball_at(plan, span, surface, 0).h;
  return ball_at(plan, span, surface, rise / plan.settings.gauge.axis().h);
}

std::vector<Point> stops_on(const ScanPlan& plan, const Span& span) {
  const double parts = std::ceil(length(span.to - span.from) / plan.settings.spacing);
  std::vector<Point> stops{span.from};
  for (int i = 1; i <= static_cast<int>(parts); ++i) {
    stops.push_back(span.from + (span.to - span.from) * (i / parts));
  }
  return stops;
}

void require_few_stops(const ScanPlan& plan) {
  constexpr double most = 10'000;
  double stops = 0;
  for (const Span& span : plan.spans) {
    stops += length(span.to - span.from) / plan.settings.spacing;
  }
  if (plan.settings.mode != ScanMode::continuous && stops > most) {
    io::fail("that spacing gives more than {} stops", most);
  }
}

std::vector<double> reference_depths(const ScanSettings& settings) {
  return {-standoff, settings.preload * 2 / 3, settings.preload};
}

std::vector<Waypoint> gauge_path(const ScanPlan& plan) {
  std::vector<Waypoint> path;
  const auto visit = [&](const Span& span, const std::vector<Waypoint>& touching) {
    if (plan.side.inside) {
      path.push_back({{plan.front, span.travel}});
    }
    path.push_back({ball_above(plan, span, span.from)});
    path.push_back({ball_at(plan, span, span.from, standoff)});
    path.insert(path.end(), touching.begin(), touching.end());
    path.push_back({ball_above(plan, span, span.to)});
    if (plan.side.inside) {
      path.push_back({{plan.front, span.travel}});
    }
  };
  std::vector<Waypoint> touching;
  for (const double depth : reference_depths(plan.settings)) {
    touching.push_back({ball_at(plan, plan.reference, plan.reference.from, -depth), false, true});
  }
  visit(plan.reference, touching);
  const bool stops = plan.settings.mode != ScanMode::continuous;
  for (const Span& span : plan.spans) {
    touching.clear();
    for (const Point surface : stops ? stops_on(plan, span) : std::vector{span.from, span.to}) {
      touching.push_back({ball_at(plan, span, surface, -plan.settings.preload), false, stops});
    }
    visit(span, touching);
  }
  if (!plan.side.inside) {
    path.push_back({{std::max(plan.front, path.back().at.z), path.back().at.h}});
  }
  return path;
}

double scan_seconds(const ScanPlan& plan) {
  const std::vector<Waypoint> path = gauge_path(plan);
  double seconds = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    seconds += path[i].rapid ? 0 : 60 * length(path[i].at - path[i - 1].at) / plan.settings.feed;
    seconds += path[i].dwells ? plan.settings.dwell : 0;
  }
  return seconds;
}

}  // namespace trammel::turning
