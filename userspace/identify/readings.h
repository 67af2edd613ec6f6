#pragma once

// What an identification starts from. Lengths are mm; the readers throw io::Error.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/error.h"
#include "io/units.h"
#include "realtime/vec3.h"

namespace trammel::identify {

// Where the machine found a feature of the artifact.
struct Reading {
  std::string pose;
  std::string feature;
  Vec3 position{};                      // uncompensated machine coordinates
  double tool_length = 0;               // the probe's Z offset
  std::optional<double> temperature{};  // of the artifact, °C
  io::Location where{};
};

// Where a feature is, in the artifact's own frame.
struct CertifiedPoint {
  std::string feature;
  Vec3 position{};
};

struct KnownLength {
  std::string feature_a;
  std::string feature_b;
  double length = 0;
  std::optional<double> uncertainty{};  // standard; by default well below the readings' noise
  io::Location where{};
};

// pose,feature,x,y,z[,tool_length][,temperature]
std::vector<Reading> read_readings(const std::filesystem::path& path, io::Units units);
std::string format_readings(const std::vector<Reading>& readings, io::Units units);
// feature,x,y,z; other columns are passed over.
std::vector<CertifiedPoint> read_certificate(const std::filesystem::path& path, io::Units units);
std::string format_certificate(const std::vector<CertifiedPoint>& points, io::Units units);
// feature_a,feature_b,length[,uncertainty]
std::vector<KnownLength> read_lengths(const std::filesystem::path& path, io::Units units);

}  // namespace trammel::identify
