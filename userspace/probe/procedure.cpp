#include "probe/procedure.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/error.h"
#include "io/units.h"
#include "metrology/fits.h"
#include "numeric/statistics.h"

namespace trammel::probe {
namespace {

constexpr double longest_drop = 25;  // mm
constexpr double headroom = 2;       // mm above a sphere that has been found
constexpr double worst_form = 0.1;   // mm: beyond it, the probe has met something else
constexpr double worst_size = 0.25;  // mm of radius

Vec3 sphere_below(const Search& search, const cycles::Settings& settings, const Prober& prober) {
  cycles::Touch down{search.here - Vec3{0, 0, longest_drop}, {0, 0, -1}, {}, longest_drop, 0};
  down.may_miss = true;
  const cycles::Plan plan{.title = "find the sphere",
                          .clearance = search.here.z,
                          .settings = settings,
                          .stations = {{"top", {down}}}};
  const cycles::Hits hits = prober(plan).stations.front().front();
  if (hits.empty()) {
    io::fail(
        "there is nothing within {:g} mm below the probe. Jog it to just above the sphere, or pass --at.",
        longest_drop);
  }
  return cycles::mean(hits).machine - Vec3{0, 0, search.gauge.contact_radius()};
}

// On a sphere they stay above the equator, where a poor guess would bring the shaft against it.
Sweep locating_sweep(bool is_ring) {
  constexpr int count = 6;
  Sweep sweep;
  if (!is_ring) {
    sweep.directions.push_back({0, 0, -1});
  }
  for (int i = 0; i < count; ++i) {
    sweep.directions.push_back(
        rt::direction_at((is_ring ? 90 : 65) * io::radians_per_degree, 2 * std::numbers::pi * i / count));
  }
  return sweep;
}

}  // namespace

double search_range(const Gauge& gauge) { return std::min(gauge.contact_radius() / 4, 3.0); }

Site locate(const Search& search, const cycles::Settings& settings, const Prober& prober) {
  const Gauge& gauge = search.gauge;
  const bool is_ring = gauge.kind == Gauge::Kind::ring;
  cycles::Settings hasty = settings;
  hasty.slow_feed = std::max(settings.slow_feed, settings.fast_feed / 2);
  hasty.repeats = 1;
  Site site{gauge, search.stem, search.here, gauge.contact_radius(), search.here.z};
  const double margin = is_ring && !search.centre ? site.radius : 1.75 * search_range(gauge);
  if (search.centre) {
    site.centre = *search.centre;
    site.clearance = search.safe_height;
  } else if (!is_ring) {
    site.centre = sphere_below(search, hasty, prober);
    site.clearance = site.centre.z + site.radius + margin;
  }
  if (!is_ring && site.clearance < site.centre.z + site.radius + margin) {
    io::fail("the clearance height is Z {:.3f} mm, and the search for the sphere needs Z {:.3f} mm",
             site.clearance, site.centre.z + site.radius + margin);
  }

  const cycles::Plan plan = plan_for("find the gauge", site, {locating_sweep(is_ring)}, hasty, margin);
  std::vector<Vec3> points;
  for (const Touch& touch : touches_of(plan, prober(plan), Reading::corrected)) {
    points.push_back(touch.position);
  }
  const metrology::Round found = is_ring ? metrology::fit_circle(points) : metrology::fit_sphere(points);
  const char* shape = is_ring ? "ring" : "sphere";
  if (const double form = numeric::range(found.residuals); form > worst_form) {
    io::fail("what the probe touched is {:.2f} mm out of round, so it is no {}. Check the probe's place.",
             form, shape);
  }
  if (std::abs(found.radius - site.radius) > worst_size) {
    io::fail("with a {:g} mm ball, the {} measures {:.2f} mm and not {:g} mm. Check both diameters.",
             gauge.ball, shape, gauge.diameter + 2 * (found.radius - site.radius), gauge.diameter);
  }
  site.centre = found.centre;
  site.radius = found.radius;
  if (!is_ring) {
    site.clearance = std::min(site.clearance, site.centre.z + site.radius + headroom);
  }
  return site;
}

std::vector<Touch> touches_of(const cycles::Plan& plan, const cycles::Log& log, Reading reading) {
  cycles::require_complete(log, plan);
  std::vector<Touch> touches;
  for (std::size_t station = 0; station < plan.stations.size(); ++station) {
    for (std::size_t i = 0; i < plan.stations[station].touches.size(); ++i) {
      const cycles::Touch& planned = plan.stations[station].touches[i];
      for (const cycles::Hit& hit : log.stations[station][i]) {
        touches.push_back(
            {.position = reading == Reading::raw ? hit.machine - hit.lobing : hit.machine,
             .direction = normalized(planned.direction),
             .feed = hit.feed > 0 ? hit.feed : planned.slow_feed.value_or(plan.settings.slow_feed),
             .line = static_cast<int>(touches.size()) + 2});
      }
    }
  }
  return touches;
}

}  // namespace trammel::probe
