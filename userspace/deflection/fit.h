// From a probed specimen to a model, after Seo, Park, Cho and Yoon.
#pragma once

#include <string>
#include <vector>

#include "deflection/model.h"
#include "io/csv.h"

namespace trammel::deflection {

/// One touch on a specimen's wall.
struct Measurement {
  Conditions conditions{};
  Direction direction = Direction::unknown;
  double z = 0;
  double error = 0;  // mm of material left
  io::Location where{};
};

struct Specimens {
  std::vector<Measurement> measurements{};
  double diameter = 0;  // mm; 0 if not known, as is the spindle speed
  double rpm = 0;
};

/// Adds the rows of a table with radial_depth, z and error, and perhaps feed, axial_depth, direction,
/// diameter and rpm. Throws io::Error.
void add_measurements(Specimens& specimens, const io::Csv& table);

/// The touches at one set of conditions.
struct MeasuredBand {
  Conditions conditions{};
  Direction direction = Direction::unknown;
  Band band{};
  std::size_t heights = 0;
  io::Location where{};  // of its first touch
};

struct Fit {
  Model model;
  std::vector<MeasuredBand> bands;    // those that the model was trained on
  double worst_validation_error = 0;  // of a band's centre
  std::vector<std::string> warnings;
};

/// Throws io::Error if there are too few depths.
Fit fit_model(const Specimens& specimens);

}  // namespace trammel::deflection
