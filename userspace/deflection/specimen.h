// The two specimens of Seo and others, on one block: its front wall is cut with the radial depth rising, and
// its back wall with it falling.
#pragma once

#include <string>

#include "deflection/model.h"
#include "io/units.h"
#include "stock/stock.h"

namespace trammel::deflection {

/// Lengths are mm in work coordinates, and the feed mm/min.
struct SpecimenOptions {
  stock::Box block{};
  int tool = 1;
  double diameter = 0;
  double axial_depth = 0;  // down from the block's top
  double deepest = 0;      // radial depth
  double feed = 0;
  double rpm = 0;
  Direction direction = Direction::down;
  int depths = 12;        // probed on each wall...
  int heights = 5;        // ...and at each depth
  double lowest = 0;      // the lowest touch, above the tool's tip
  bool square_up = true;  // light passes first put the block's faces where they are taken to be
};

struct Specimen {
  std::string program;
  std::string points;  // a CSV table for `inspect`, with the columns that `deflect fit` reads
};

/// `units` are those of the table. Throws io::Error if the block is too small for the cut.
Specimen make_specimen(const SpecimenOptions& options, io::Units units);

}  // namespace trammel::deflection
