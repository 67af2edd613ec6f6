#pragma once

#include <vector>

#include "cycles/plan.h"
#include "machine/plant.h"
#include "machine/simulation.h"
#include "thermal/fixture.h"

namespace trammel::thermal {

// The fixture as bodies for simplant, whose stylus has a ball of this radius. Each square has its
// certified error.
std::vector<machine::plant::Body> bodies_of(const Fixture& fixture, double ball_radius);

// The simulated mill, made so quick that a refresh takes two seconds, and the feeds that use its speed. A
// trip is still seen to 1 µm.
machine::SimulationOptions quick_mill();
inline constexpr cycles::Settings quick_settings{
    .traverse_feed = 100'000, .fast_feed = 2400, .slow_feed = 240, .back_off = 0.05, .repeats = 3};

}  // namespace trammel::thermal
