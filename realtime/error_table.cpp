#include "realtime/error_table.h"

#include <algorithm>
#include <cmath>

namespace trammel::rt {
namespace {

bool finite_terms(const ThermalTerms& terms) {
  return is_finite(terms.drift) && is_finite(terms.expansion) && is_finite(terms.squareness);
}

bool constants_are_sound(const ErrorTable& table) {
  constexpr Chain axes{0, 1, 2};
  const Geometry& geometry = table.geometry;
  return std::is_permutation(axes.begin(), axes.end(), geometry.chain.begin()) &&
         is_finite(geometry.reference) && is_finite(geometry.tool) && is_finite(table.drift) &&
         is_finite(table.expansion) && is_finite(table.squareness) && is_finite(table.thermal.origin) &&
         finite_terms(table.thermal.terms) &&
         std::all_of(table.thermal.sensors.begin(), table.thermal.sensors.end(),
                     [](const SensorTerms& sensor) {
                       return std::isfinite(sensor.reference) && finite_terms(sensor.per_kelvin);
                     });
}

KnotPair knots_about(const AxisTable& axis, double position) {
  constexpr double far = 1e30;  // mm
  const Knot* first = axis.knots.data();
  const Knot* end = first + axis.count;
  const Knot* above =
      std::partition_point(first, end, [position](const Knot& k) { return k.position <= position; });
  KnotPair pair = first == end
                      ? KnotPair{}
                      : KnotPair{*(above == first ? first : above - 1), *(above == end ? end - 1 : above)};
  pair.below.position = above == first ? -far : pair.below.position;
  pair.above.position = above == end ? far : pair.above.position;
  return pair;
}

Knot interpolate(const AxisTable& axis, double position, KnotPair& near) {
  if (!(position >= near.below.position && position < near.above.position)) {
    near = knots_about(axis, position);
  }
  const auto& [a, b] = near;
  const double t = (position - a.position) / (b.position - a.position);
  return {position, a.reversal + (b.reversal - a.reversal) * t,
          a.translation + (b.translation - a.translation) * t, a.rotation + (b.rotation - a.rotation) * t};
}

}  // namespace

bool ErrorTable::check(std::size_t step) const {
  if (step == 0) {
    return constants_are_sound(*this);
  }
  const std::size_t begin = (step - 1) * knots_per_check % max_knots;
  const AxisTable& axis = axes[(step - 1) * knots_per_check / max_knots];
  if (axis.count > max_knots) {
    return false;
  }
  for (std::size_t i = begin; i < begin + knots_per_check && i < axis.count; ++i) {
    const Knot& knot = axis.knots[i];
    if (!std::isfinite(knot.position) || !std::isfinite(knot.reversal) || !is_finite(knot.translation) ||
        !is_finite(knot.rotation) || (i > 0 && knot.position <= axis.knots[i - 1].position)) {
      return false;
    }
  }
  return true;
}

Vec3 geometric_error(const ErrorTable& table, const Vec3& q, const Vec3& tool, const Vec3& direction,
                     NearKnots& near) {
  const Vec3 travel = q - table.geometry.reference;
  const auto& [ec0y, eb0z, ea0z] = table.squareness;
  Vec3 error =
      table.drift + Vec3{table.expansion.x * travel.x - ec0y * travel.y + eb0z * travel.z,
                         table.expansion.y * travel.y - ea0z * travel.z, table.expansion.z * travel.z};

  // From the tool towards the workpiece, each axis lengthens the lever arm of the next.
  Vec3 arm = table.geometry.tool - tool;
  for (std::size_t link = 3; link-- > 0;) {
    const std::size_t axis = table.geometry.chain[link];
    const Knot knot = interpolate(table.axes[axis], q[axis], near[axis]);
    error = error + knot.translation + cross(knot.rotation, arm);
    error[axis] += 0.5 * direction[axis] * knot.reversal;
    arm[axis] += travel[axis];
  }
  return error;
}

}  // namespace trammel::rt
