#pragma once

// The poses of a self-calibration; docs/self-calibration.md describes their file.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "identify/readings.h"
#include "measure/artifact.h"
#include "metrology/placement.h"

namespace trammel::measure {

struct Pose {
  std::string name;
  double angle = 0;              // radians about the artifact's own Z, and then...
  double tilt_x = 0;             // ...about the machine's X, and then...
  double tilt_y = 0;             // ...about its Y
  std::optional<Vec3> origin{};  // G53; without it, the operator shows the first feature with the probe
  std::string note{};            // for the operator
};

inline constexpr std::size_t max_poses = 100;

// Throws io::Error. `name` is for messages.
std::vector<Pose> parse_poses(std::string_view bytes, const std::string& name, io::Units units);

metrology::Placement placement_of(const Pose& pose);

// What the poses would read on a perfect machine. Those with no origin are taken to share one middle.
std::vector<identify::Reading> planned_readings(const Artifact& artifact, const std::vector<Pose>& poses);

// How to lay the artifact, in words.
std::string instruction_for(const Pose& pose);

}  // namespace trammel::measure
