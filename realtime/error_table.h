#pragma once

// The error model in the form that the servo thread evaluates: plain data of fixed size.

#include <array>
#include <cstddef>
#include <cstdint>

#include "realtime/error_terms.h"
#include "realtime/table_exchange.h"
#include "realtime/thermal_terms.h"
#include "realtime/vec3.h"

namespace trammel::rt {

inline constexpr std::size_t max_knots = 1024;  // an axis, over its six errors together

struct Knot {
  double position = 0;
  double reversal = 0;  // positioning error going forward, minus going in reverse
  Vec3 translation{};   // the mean of both directions
  Vec3 rotation{};
};

// Linear between knots, and constant beyond the ends.
struct AxisTable {
  std::uint64_t count = 0;
  std::array<Knot, max_knots> knots{};
};

// As constructed, it is a perfect machine.
struct ErrorTable {
  static constexpr TableFormat format{"volcomp", 0x54565400, 1};

  Geometry geometry{};
  Vec3 drift{};
  Vec3 expansion{};
  Vec3 squareness{};  // EC0Y, EB0Z, EA0Z
  ThermalLayer thermal{};
  std::array<AxisTable, 3> axes{};

  // Finite numbers, ascending knots and a true chain; in steps, so that each is short.
  static constexpr std::size_t knots_per_check = 128;
  static constexpr std::size_t check_steps = 1 + 3 * max_knots / knots_per_check;
  [[nodiscard]] bool check(std::size_t step) const;
};

// Copies of the knots on both sides of each axis's last position. A servo cycle starts with cold caches, and
// these spare it most visits to the table. Start from {} with each table.
struct KnotPair {
  Knot below;
  Knot above;
};
using NearKnots = std::array<KnotPair, 3>;

// The geometric error at q, without the thermal layer. A component of `direction` is +1 if that
// axis came going forward, -1 in reverse, and 0 for the mean.
Vec3 geometric_error(const ErrorTable& table, const Vec3& q, const Vec3& tool, const Vec3& direction,
                     NearKnots& near);

}  // namespace trammel::rt
