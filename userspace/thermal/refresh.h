#pragma once

// The quick cycle: one touch for each of the nine terms, on posts that stay on the table. A touch
// shows how the error along its axis has changed there since the baseline. That is three unknowns
// for X, four for Y and two for Z, so four posts that do not lie in one plane show them all.

#include <string>
#include <vector>

#include "model/machine_model.h"
#include "thermal/fixture.h"
#include "thermal/readings.h"
#include "thermal/terms.h"

namespace trammel::thermal {

struct RefreshCycle {
  cycles::Plan plan;
  Vec3 origin{};                   // the first post
  std::vector<std::size_t> terms;  // those that the posts show; as many as there are touches
};

// Of all the posts' faces, the fewest that show the most. Throws io::Error if there is no post.
RefreshCycle refresh_cycle(const Fixture& fixture, const cycles::Settings& settings);

// What a layer adds at these temperatures, about `origin`. A sensor left out adds nothing.
rt::ThermalTerms terms_in_force(const rt::ThermalLayer& layer, const Temperatures& temperatures,
                                const Vec3& origin);

// What the posts would read with no thermal error, if `in_force` is right now.
Readings baseline_from(const RefreshCycle& cycle, Readings now, const rt::ThermalTerms& in_force);

struct Refreshed {
  rt::ThermalTerms terms;        // about the cycle's origin; those not seen stay as they were
  rt::ThermalTerms uncertainty;  // standard
  double jump = 0;               // the largest error that was left at a post, mm
};

// Throws io::Error, naming the post, if the jump is beyond `max_jump`.
Refreshed refresh(const RefreshCycle& cycle, const Readings& baseline, const Readings& now,
                  const rt::ThermalTerms& in_force, double max_jump);

}  // namespace trammel::thermal
