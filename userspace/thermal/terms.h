#pragma once

// Working with the nine parameters of realtime/thermal_terms.h.

#include <array>
#include <optional>

#include "realtime/thermal_terms.h"

namespace trammel::thermal {

inline constexpr std::size_t first_expansion = 3;
inline constexpr std::size_t first_squareness = 6;

inline constexpr std::array<const char*, rt::ThermalTerms::count> term_names{
    "drift_x",     "drift_y",       "drift_z",       "expansion_x",  "expansion_y",
    "expansion_z", "squareness_xy", "squareness_yz", "squareness_zx"};

// The unit in which people read a term, and how many of those make one of the program's.
constexpr const char* shown_unit(std::size_t term) {
  return term < first_expansion ? "µm" : term < first_squareness ? "ppm" : "µrad";
}
constexpr double shown_scale(std::size_t term) { return term < first_expansion ? 1e3 : 1e6; }

struct Estimate {
  double value = 0;
  double uncertainty = 0;  // standard
};

// Empty where nothing showed the term.
using Estimates = std::array<std::optional<Estimate>, rt::ThermalTerms::count>;

// With zero for a term that was not seen.
inline rt::ThermalTerms terms_of(const Estimates& estimates, double Estimate::*part = &Estimate::value) {
  rt::ThermalTerms terms;
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    terms[i] = estimates[i].value_or(Estimate{}).*part;
  }
  return terms;
}

// The error that a value of 1 of one term causes.
inline Vec3 term_effect(std::size_t term, const Vec3& from_origin) {
  rt::ThermalTerms unit;
  unit[term] = 1;
  return rt::thermal_error(unit, from_origin);
}

using Temperatures = std::array<std::optional<double>, rt::max_sensors>;  // °C, by input

}  // namespace trammel::thermal
