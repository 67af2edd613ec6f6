#pragma once

#include <random>

#include "model/machine_model.h"

namespace trammel::test {

// All 21 errors, drift, expansion and backlash, at the sizes of a worn mill. The curves of each
// axis have different positions, all within [-100, 400].
inline model::MachineModel random_model(unsigned seed, int samples = 12) {
  std::mt19937 random(seed);
  const auto within = [&random](double size) { return std::uniform_real_distribution(-size, size)(random); };
  model::MachineModel made;
  made.geometry.reference = {within(100), within(100), within(100)};
  made.geometry.tool = {0, 0, 50 + within(50)};
  for (std::size_t i = 0; i < rt::term_count; ++i) {
    const rt::Term term = rt::term_at(i);
    const double size = rt::is_angle(term) || term >= rt::Term::ExpansionX ? 4e-5 : 0.01;
    if (!rt::is_motion_term(term)) {
      made.constant(term) = {model::Source::Identified, within(size), size / 20};
      continue;
    }
    model::Curve& curve = made.curve(term);
    curve.source = model::Source::Identified;
    for (int sample = 0; sample < samples; ++sample) {
      curve.positions.push_back(-100 + (sample + 0.5 + within(0.3)) * 500 / samples);
      curve.values.push_back(within(size));
      curve.uncertainty.push_back(size / 20);
      if (rt::is_positioning(term)) {
        curve.reverse.push_back(curve.values.back() + 0.004 + within(0.002));
      }
    }
  }
  return made;
}

}  // namespace trammel::test
