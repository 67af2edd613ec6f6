// How far each station moves.
#pragma once

#include "deflection/material.h"
#include "deflection/pass.h"

namespace trammel::deflection {

struct Solution {
  double shift = 0;  // mm towards the wall
  bool converged = true;
};

/// Finds the shift that puts the band's centre at `target`. The shift adds to the commanded depth, and so
/// changes the band, which is why this iterates. If that runs away, the result is the first step alone.
Solution solve_shift(const DirectionModel& model, Conditions cut, double target);

/// The most of its shift that a station may have without entering a wall that this pass does not cut.
double shift_clear_of_neighbours(const Pass& pass, const Station& station, const Material& material);

/// Smooths the shifts, and makes them grow gently from 0 at both ends of the pass, where the tool stops and
/// springs back.
void smooth_shifts(Pass& pass);
/// Lessens shifts until none changes steeply along the path.
void limit_slopes(Pass& pass);

}  // namespace trammel::deflection
