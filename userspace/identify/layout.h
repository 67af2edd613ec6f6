#pragma once

// The readings with their names resolved, and the present estimate of where the artifact lay.

#include <string>
#include <vector>

#include "identify/identify.h"
#include "metrology/placement.h"

namespace trammel::identify {

struct Sighting {
  const Reading* reading;
  std::size_t pose;
  std::size_t feature;
  double growth;       // the artifact's size then, over its certified size
  bool muted = false;  // compared with the fit, but no part of it
  // Where the fit puts the reading. Shapes are evaluated here, since at the reading itself a steep one could
  // follow the noise.
  Vec3 joints{};
};

struct Gauge {
  const KnownLength* known;
  std::size_t a;  // features
  std::size_t b;
};

struct Layout {
  std::vector<Sighting> sightings;
  std::vector<Gauge> gauges;
  std::vector<CertifiedPoint> features;
  std::vector<metrology::Placement> poses;
  bool certified = true;  // otherwise the features are unknowns too
  model::Box box;         // of the readings

  // Where a perfect machine would have read the feature.
  [[nodiscard]] Vec3 expected(const Sighting& sighting) const {
    return metrology::place(poses[sighting.pose], features[sighting.feature].position * sighting.growth);
  }
  [[nodiscard]] io::Location file() const { return {sightings.at(0).reading->where.file}; }
};

// Places each pose as if the machine were perfect. The result points into both arguments. Throws io::Error.
Layout lay_out(const std::vector<const Reading*>& readings, const Artifact& artifact);
// Does so again, after some sightings were muted.
void place_poses(Layout& layout);

}  // namespace trammel::identify
