#pragma once

// The artifact file; docs/measuring.md describes it. It is also a certificate for `identify points`.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "identify/readings.h"
#include "io/units.h"
#include "realtime/vec3.h"

namespace trammel::measure {

enum class Shape { Sphere, Corner };

// In the artifact's own frame, whose Z points away from its base. Lengths are mm.
struct Feature {
  std::string name;
  Shape shape = Shape::Sphere;
  Vec3 position{};        // a sphere's centre, or the point that a corner's three faces share
  double size = 0;        // a sphere's diameter, or how far a corner's faces reach
  Vec3 outward{1, 1, 1};  // the way that a corner's faces look along each axis: +1 or -1
};

using Artifact = std::vector<Feature>;

inline constexpr std::size_t max_features = 1000;

// `diameter` serves for rows that give neither a diameter nor a corner. They throw io::Error.
Artifact parse_artifact(std::string_view bytes, const std::string& name, io::Units units,
                        std::optional<double> diameter = {});
Artifact read_artifact(const std::filesystem::path& path, io::Units units,
                       std::optional<double> diameter = {});

// 0 for a corner.
double radius_of(const Feature& feature);
std::vector<Vec3> positions_of(const Artifact& artifact);
std::vector<identify::CertifiedPoint> certificate_of(const Artifact& artifact);

}  // namespace trammel::measure
