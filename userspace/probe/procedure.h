#pragma once

// Finds the gauge, and turns the logs of cycles into touches. Failures throw io::Error.

#include <functional>
#include <optional>
#include <vector>

#include "cycles/log.h"
#include "probe/plans.h"
#include "probe/touches.h"

namespace trammel::probe {

// Runs a cycle to its end.
using Prober = std::function<cycles::Log(const cycles::Plan& plan)>;

struct Search {
  Gauge gauge{};
  Stem stem{};
  Vec3 here{};                   // where the probe is
  std::optional<Vec3> centre{};  // roughly; without it, the probe is above the sphere or in the ring
  double safe_height = 0;        // the Z at which to travel to `centre`
};

// How far `centre`, or the probe's place above a sphere, may be off.
[[nodiscard]] double search_range(const Gauge& gauge);

[[nodiscard]] Site locate(const Search& search, const cycles::Settings& settings, const Prober& prober);

enum class Reading { raw, corrected };

// Their lines are those that format_touches() would give them.
[[nodiscard]] std::vector<Touch> touches_of(const cycles::Plan& plan, const cycles::Log& log,
                                            Reading reading);

}  // namespace trammel::probe
