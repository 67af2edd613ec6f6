#pragma once

// The probing cycles for a fixture's bodies. Every touch runs along an axis.

#include <array>

#include "cycles/plan.h"
#include "thermal/fixture.h"

namespace trammel::thermal {

// A short back-off, since most of the time goes on repeats.
inline constexpr cycles::Settings usual_settings{.back_off = 0.25, .repeats = 3};

// Both ends of both legs.
cycles::Station square_station(const Fixture& fixture, const Square& square);

// `grid` by `grid` touches on each of the chosen faces. With a grid of 2 the probe keeps to the rim of
// the top face, so things may stand on it.
cycles::Station corner_station(const Fixture& fixture, const Corner& body, int grid,
                               const std::array<bool, 3>& faces = {true, true, true});

std::size_t axis_of(const cycles::Touch& touch);

}  // namespace trammel::thermal
