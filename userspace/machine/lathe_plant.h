#pragma once

// The bar in simplant's lathe. As with plant.h, this is for simulations and their verdicts alone. Lengths are
// mm, and Z is from the chuck's face.

namespace trammel::machine::plant {

struct Bar {
  double diameter = 56;
  double heating = 0.03;  // how much a hot tool takes off the diameter
  double bore = 0;
};

// Puts a new bar in the chuck.
void chuck(const Bar& bar);

struct TrueDiameter {
  double actual = 0;  // 0 where there is no material
  double form = 0;    // without the chatter
};
[[nodiscard]] TrueDiameter diameter_at(double z, bool inside = false);

// Whether a gauge has been pressed past its travel, or has touched with its body or with the spindle turning.
[[nodiscard]] bool gauge_crashed();

}  // namespace trammel::machine::plant
