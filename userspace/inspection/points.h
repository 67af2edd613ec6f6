#pragma once

// The nominal points of an inspection; docs/inspection.md describes their file. Work coordinates, mm.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/units.h"
#include "realtime/vec3.h"

namespace trammel::inspection {

struct Point {
  std::string name;
  Vec3 position{};                    // on the surface
  Vec3 normal{};                      // unit, out of the material
  std::optional<double> tolerance{};  // either way; instead of the inspection's own
  std::vector<std::string> extras{};  // one for each of Nominal::extra_headings
};

struct Nominal {
  std::vector<Point> points;
  std::vector<std::string> extra_headings{};  // of columns that only pass through to the results
};

inline constexpr std::size_t max_points = 20'000;

// x,y,z,nx,ny,nz[,name][,tolerance]. Throws io::Error; `name` is for messages.
Nominal parse_points(std::string_view bytes, const std::string& name, io::Units units);

}  // namespace trammel::inspection
