#pragma once

// thermal.toml: what stands on the table to be probed. docs/thermal.md describes the file.
// Positions are those of the probe in machine coordinates, so the size of its ball plays no part.

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "realtime/vec3.h"

namespace trammel::thermal {

// A top face and two side faces.
struct Corner {
  std::string name;
  Vec3 corner{};  // X where the probe touches the X face, and so on
  Vec3 size{};    // how far the faces may be probed from there; signed, and Z is negative
};

// In the order of rt::ThermalTerms::squareness.
inline constexpr std::array<const char*, 3> plane_names{"XY", "YZ", "ZX"};

struct Square {
  std::size_t plane = 0;  // it is also the first of the plane's two axes
  Vec3 corner{};
  Vec3 legs{};          // signed, along the plane's two axes
  bool inside = false;  // the faces to probe are those of the inner angle
  double error = 0;     // radians by which the angle between the legs exceeds a right one

  [[nodiscard]] std::array<std::size_t, 2> axes() const { return {plane, (plane + 1) % 3}; }
};

struct Columns {
  Corner a;
  Corner b;
  std::optional<Corner> base;  // the plate that carries them, whose long faces show how it is mounted
  bool remounted = true;       // it may have been taken off between two surveys
};

struct Fixture {
  double clearance = 0;  // Z at which the probe passes over everything
  double inset = 6;      // from a corner to the nearest touch

  std::vector<Square> squares;
  std::optional<Corner> block;
  std::optional<Columns> columns;
  std::optional<Vec3> origin;  // at which a whole survey states the drift

  std::vector<Corner> posts;  // fixed to the table, for the refresh
  double max_jump = 0.06;     // mm
  bool move_work_offsets = true;
};

inline constexpr std::size_t max_posts = 12;

// Both throw io::Error.
Fixture parse_fixture(std::string_view text, const std::string& name);
Fixture read_fixture(const std::filesystem::path& path);

}  // namespace trammel::thermal
