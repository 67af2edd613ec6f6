#pragma once

#include <array>
#include <cstddef>

#include "realtime/vec3.h"

namespace trammel::rt {

inline constexpr std::size_t max_sensors = 8;

// The nine parameters that move with heat, after Kim and Chung. With (x, y, z) from an origin:
//   ex = drift.x + expansion.x * x + zx * z
//   ey = drift.y + expansion.y * y + xy * x - yz * z
//   ez = drift.z + expansion.z * z
struct ThermalTerms {
  static constexpr std::size_t count = 9;

  Vec3 drift{};       // mm
  Vec3 expansion{};   // mm per mm
  Vec3 squareness{};  // radians: xy, yz, zx

  bool operator==(const ThermalTerms&) const = default;

  // The nine in the order above, for fits.
  constexpr double& operator[](std::size_t i) {
    return (i < 3 ? drift : i < 6 ? expansion : squareness)[i % 3];
  }
  constexpr double operator[](std::size_t i) const {
    return (i < 3 ? drift : i < 6 ? expansion : squareness)[i % 3];
  }
};

inline ThermalTerms operator+(const ThermalTerms& a, const ThermalTerms& b) {
  return {a.drift + b.drift, a.expansion + b.expansion, a.squareness + b.squareness};
}

inline ThermalTerms operator*(const ThermalTerms& terms, double factor) {
  return {terms.drift * factor, terms.expansion * factor, terms.squareness * factor};
}

inline Vec3 thermal_error(const ThermalTerms& terms, const Vec3& from_origin) {
  const Vec3& p = from_origin;
  const auto& [xy, yz, zx] = terms.squareness;
  return terms.drift + Vec3{terms.expansion.x * p.x + zx * p.z, terms.expansion.y * p.y + xy * p.x - yz * p.z,
                            terms.expansion.z * p.z};
}

// The same errors, stated about an origin that lies `shift` from the present one.
inline ThermalTerms moved_origin(ThermalTerms terms, const Vec3& shift) {
  terms.drift = thermal_error(terms, shift);
  return terms;
}

// What one temperature input adds: per_kelvin * (temperature - reference).
struct SensorTerms {
  double reference = 0;  // degrees Celsius at which the layer's own terms were measured
  ThermalTerms per_kelvin{};

  [[nodiscard]] bool used() const { return per_kelvin != ThermalTerms{}; }
};

// What has changed since the geometric table was measured.
struct ThermalLayer {
  Vec3 origin{};  // the joint position at which the error is the drift alone
  ThermalTerms terms{};
  std::array<SensorTerms, max_sensors> sensors{};  // by input: temperature-0, temperature-1, ...
};

}  // namespace trammel::rt
