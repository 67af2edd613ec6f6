#pragma once

// Finds an artifact that was placed by eye. Failures throw io::Error.

#include <functional>

#include "cycles/log.h"
#include "cycles/plan.h"
#include "measure/artifact.h"
#include "measure/setup.h"

namespace trammel::measure {

// Runs a cycle to its end.
using Probe = std::function<cycles::Log(const cycles::Plan& plan)>;

inline constexpr double longest_drop = 25;  // mm from where the operator left the probe to the first feature

// The placement, turned as in `rough`, whose first feature is what the probe meets straight below `here`.
metrology::Placement placement_below(const Vec3& here, const Artifact& artifact, const Setup& rough,
                                     const cycles::Settings& settings, const Probe& probe);

// Probes the first feature, which must be within the margin of `rough`. Then it works outwards, so that each
// feature is foretold well by those before. Returns `rough` with the placement that it found and, if there is
// a sphere to show it, the stylus ball's diameter.
Setup locate(const Artifact& artifact, const Setup& rough, const cycles::Settings& settings,
             const Probe& probe);

}  // namespace trammel::measure
