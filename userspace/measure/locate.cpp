#include "measure/locate.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/error.h"
#include "io/text.h"
#include "measure/findings.h"
#include "measure/stations.h"

namespace trammel::measure {
namespace {

constexpr std::size_t most_located = 5;
constexpr double well_foretold = 0.25;  // mm
constexpr double worst_form = 0.3;      // mm: beyond it, the probe has met something else
constexpr double greatest_stylus = 25;  // mm

// One quick touch at each place, confirmed by a second.
cycles::Settings hasty(cycles::Settings settings) {
  settings.slow_feed = std::max(settings.slow_feed, settings.fast_feed / 2);
  settings.repeats = 1;
  return settings;
}

// While the turn is uncertain, the nearest feature that shows more of it. After that, the furthest from all.
const Feature* next_to_locate(const Artifact& artifact, const std::vector<Vec3>& located) {
  const Feature* best = nullptr;
  double best_score = 0;
  for (const Feature& feature : artifact) {
    double distance = std::numeric_limits<double>::infinity();
    for (const Vec3& point : located) {
      distance = std::min(distance, norm(feature.position - point));
    }
    if (distance == 0) {
      continue;
    }
    double score = located.size() < 3 ? 1 / distance : distance;
    if (located.size() == 2) {
      const Vec3 line = normalized(located[1] - located[0]);
      score *= 1e-3 + norm(cross(line, normalized(feature.position - located[0])));
    }
    if (score > best_score) {
      best = &feature;
      best_score = score;
    }
  }
  return best;
}

void require_likeness(const Feature& feature, const Finding& finding) {
  const double stylus = finding.stylus.value_or(1);
  if (finding.scatter > worst_form || stylus <= 0 || stylus > greatest_stylus) {
    io::fail(
        "what the probe touched at {} is no sphere of {:g} mm. Check the placement and the artifact file.",
        io::excerpt(feature.name), feature.size);
  }
}

}  // namespace

metrology::Placement placement_below(const Vec3& here, const Artifact& artifact, const Setup& rough,
                                     const cycles::Settings& settings, const Probe& probe) {
  const Feature& first = artifact.front();
  cycles::Plan plan{"find the first feature"};
  plan.clearance = here.z;
  plan.settings = hasty(settings);
  cycles::Touch down{here - Vec3{0, 0, longest_drop}, {0, 0, -1}, {}, longest_drop, 0};
  down.may_miss = true;
  plan.stations = {{first.name, {down}}};
  const cycles::Hits hits = probe(plan).stations.front().front();
  if (hits.empty()) {
    io::fail("there is nothing within {:g} mm below the probe. Jog it to just above {}, or pass --origin.",
             longest_drop, io::excerpt(first.name));
  }
  const Vec3 found = cycles::mean(hits).machine - Vec3{0, 0, rough.ball / 2 + radius_of(first)};
  metrology::Placement placement = rough.placement;
  placement.origin = found - metrology::turn(placement, first.position);
  return placement;
}

Setup locate(const Artifact& artifact, const Setup& rough, const cycles::Settings& settings,
             const Probe& probe) {
  Setup setup = rough;
  std::vector<Vec3> nominal;
  std::vector<Vec3> found;
  for (const Feature* feature = &artifact.front(); feature != nullptr && nominal.size() < most_located;
       feature = next_to_locate(artifact, nominal)) {
    const cycles::Log log = probe(plan_for({*feature}, artifact, setup, hasty(settings), Purpose::Locate));
    const Finding finding = finding_from(*feature, setup, log.stations.front());
    require_likeness(*feature, finding);
    setup.ball = finding.stylus.value_or(setup.ball);
    const double surprise = norm(finding.machine - metrology::place(setup.placement, feature->position));
    nominal.push_back(feature->position);
    found.push_back(finding.machine);
    if (const double misfit = metrology::worst_distance_error(nominal, found); misfit > rough.margin) {
      io::fail(
          "{} lies {:.1f} mm further from, or nearer to, another feature than the artifact file says. "
          "Check the file, its units and the angle.",
          io::excerpt(feature->name), misfit);
    }
    setup.placement = metrology::fit_placement(nominal, found, setup.placement);
    if (nominal.size() > 3 && surprise < well_foretold) {
      break;
    }
  }
  return setup;
}

}  // namespace trammel::measure
