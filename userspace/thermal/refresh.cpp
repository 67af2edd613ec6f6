#include "thermal/refresh.h"

#include <bit>
#include <cmath>
#include <limits>

#include "thermal/linear_fit.h"
#include "thermal/plans.h"

namespace trammel::thermal {
namespace {

// Posts closer than this would turn the noise of a touch into a large slope.
constexpr double least_spacing = 30;  // mm

// Sets, as bits.
struct FaceChoice {
  unsigned terms = 0;
  unsigned posts = 0;
  double cost = std::numeric_limits<double>::infinity();
};

std::vector<std::size_t> members_of(unsigned set) {
  std::vector<std::size_t> members;
  for (; set != 0; set &= set - 1) {
    members.push_back(static_cast<std::size_t>(std::countr_zero(set)));
  }
  return members;
}

numeric::Vector effects_along(std::size_t axis, const std::vector<std::size_t>& terms,
                              const Vec3& from_origin) {
  numeric::Vector row;
  row.reserve(terms.size());
  for (const std::size_t term : terms) {
    row.push_back(term_effect(term, from_origin)[axis]);
  }
  return row;
}

// The sum of the terms' variances for touches of unit noise; infinite if a slope is not shown.
double noise_gain(const Fixture& fixture, std::size_t axis, unsigned term_set, unsigned post_set) {
  const std::vector<std::size_t> terms = members_of(term_set);
  LinearFit fit(terms.size());
  for (const std::size_t post : members_of(post_set)) {
    fit.observe(effects_along(axis, terms, fixture.posts[post].corner - fixture.posts[0].corner), {0, 1});
  }
  const std::optional<std::vector<Estimate>> solved = fit.solve();
  double gain = 1e-12 * post_set;  // among equals, the posts that are listed first
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (!solved || (i > 0 && !((*solved)[i].uncertainty < std::sqrt(2.0) / least_spacing))) {
      return std::numeric_limits<double>::infinity();
    }
    gain += i > 0 ? std::pow((*solved)[i].uncertainty, 2) : 0;
  }
  return gain;
}

// As many terms as can be shown. Where posts on a diagonal cannot tell expansion from squareness,
// expansion is the likelier cause.
FaceChoice choose_faces(const Fixture& fixture, std::size_t axis) {
  unsigned slopes = 0;
  for (std::size_t term = first_expansion; term < rt::ThermalTerms::count; ++term) {
    slopes |= term_effect(term, {1, 1, 1})[axis] != 0 ? 1U << term : 0U;
  }
  FaceChoice best;
  for (unsigned terms = 0; terms < 1U << rt::ThermalTerms::count; ++terms) {
    if ((terms & ~slopes) != 1U << axis) {
      continue;
    }
    const double merit = 2 * std::popcount(terms) + static_cast<int>(terms >> (first_expansion + axis) & 1U);
    for (unsigned posts = 1; posts < 1U << fixture.posts.size(); ++posts) {
      if (std::popcount(posts) == std::popcount(terms)) {
        const double cost = noise_gain(fixture, axis, terms, posts) - merit;
        best = cost < best.cost ? FaceChoice{terms, posts, cost} : best;
      }
    }
  }
  return best;
}

const std::string& post_of(const cycles::Plan& plan, std::size_t touch) {
  std::size_t station = 0;
  for (; touch >= plan.stations[station].touches.size(); ++station) {
    touch -= plan.stations[station].touches.size();
  }
  return plan.stations[station].name;
}

}  // namespace

RefreshCycle refresh_cycle(const Fixture& fixture, const cycles::Settings& settings) {
  if (fixture.posts.empty()) {
    io::fail("a refresh needs [[posts]] in the fixture file: one for the drift, and four for all nine terms");
  }
  const std::array chosen{choose_faces(fixture, 0), choose_faces(fixture, 1), choose_faces(fixture, 2)};
  RefreshCycle cycle{{.title = "thermal refresh", .clearance = fixture.clearance, .settings = settings},
                     fixture.posts[0].corner,
                     members_of(chosen[0].terms | chosen[1].terms | chosen[2].terms)};
  for (const std::size_t post : members_of(chosen[0].posts | chosen[1].posts | chosen[2].posts)) {
    const auto uses = [&](std::size_t axis) { return (chosen[axis].posts >> post & 1U) != 0; };
    cycle.plan.stations.push_back(
        corner_station(fixture, fixture.posts[post], 1, {uses(0), uses(1), uses(2)}));
  }
  return cycle;
}

rt::ThermalTerms terms_in_force(const rt::ThermalLayer& layer, const Temperatures& temperatures,
                                const Vec3& origin) {
  rt::ThermalTerms terms = layer.terms;
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    const rt::SensorTerms& sensor = layer.sensors[input];
    terms = terms + sensor.per_kelvin * (temperatures[input].value_or(sensor.reference) - sensor.reference);
  }
  return rt::moved_origin(terms, origin - layer.origin);
}

Readings baseline_from(const RefreshCycle& cycle, Readings now, const rt::ThermalTerms& in_force) {
  for (Contact& contact : now.contacts) {
    contact.at += rt::thermal_error(in_force, contact.at - cycle.origin);
  }
  return now;
}

Refreshed refresh(const RefreshCycle& cycle, const Readings& baseline, const Readings& now,
                  const rt::ThermalTerms& in_force, double max_jump) {
  if (baseline.contacts.size() != now.contacts.size()) {
    io::fail("the baseline has {} touches and this cycle {}", baseline.contacts.size(), now.contacts.size());
  }
  Refreshed result{in_force, {}};
  LinearFit fit(cycle.terms.size());
  std::size_t worst = 0;
  for (std::size_t i = 0; i < now.contacts.size(); ++i) {
    const auto& [at, axis] = now.contacts[i];
    const double left = (baseline.contacts[i].at - at - rt::thermal_error(in_force, at - cycle.origin))[axis];
    fit.observe(effects_along(axis, cycle.terms, at - cycle.origin),
                {left, std::hypot(baseline.uncertainty, now.uncertainty)});
    if (std::abs(left) > result.jump) {
      result.jump = std::abs(left);
      worst = i;
    }
  }
  if (result.jump > max_jump) {
    io::fail(
        "the {} face of {} is {:.3f} mm from where it was expected, and the limit is {:.3f} mm. Nothing was "
        "changed. Clean the face and refresh again; if the post has moved, take a new baseline",
        "XYZ"[now.contacts[worst].axis], post_of(cycle.plan, worst), result.jump, max_jump);
  }
  const std::optional<std::vector<Estimate>> step = fit.solve();
  if (!step) {
    io::fail("the touches do not determine the thermal terms");
  }
  for (std::size_t i = 0; i < cycle.terms.size(); ++i) {
    result.terms[cycle.terms[i]] += (*step)[i].value;
    result.uncertainty[cycle.terms[i]] = (*step)[i].uncertainty;
  }
  return result;
}

}  // namespace trammel::thermal
