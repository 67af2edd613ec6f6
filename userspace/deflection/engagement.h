// The radial depth along a pass, from the arc of the tool's front that is in material.
//
// It is measured on the programmed path, because that is where a corrected tool truly runs.
#pragma once

#include "deflection/material.h"
#include "deflection/pass.h"

namespace trammel::deflection {

void measure_in_stock(Pass& pass, const Material& material);

/// The legs of a pass that make the wall, without those that lead in and out.
struct Contour {
  std::size_t begin = 0;
  std::size_t end = 0;
  int side = 0;  // of the wall, as Engagement::side, where the leads show it
};

Contour find_contour(const Pass& pass);

/// Takes the material to lie within `allowance` of the wall that the contour makes.
void measure_in_allowance(Pass& pass, const Material& material, const Contour& contour, double allowance);

}  // namespace trammel::deflection
