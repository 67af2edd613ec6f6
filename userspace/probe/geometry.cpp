#include "probe/geometry.h"

#include <algorithm>
#include <cmath>

#include "io/error.h"
#include "io/units.h"
#include "metrology/fits.h"
#include "numeric/linear.h"
#include "numeric/statistics.h"

namespace trammel::probe {
namespace {

constexpr double largest_pretravel = 0.25;  // mm
constexpr double least_squareness = 0.7;    // the cosine of the angle between the travel and the normal
constexpr double level_enough = 0.1;        // the sine of a direction's slope

// Where the gauge's own sizes would put its centre, unmoved by a few wild touches.
Vec3 median_centre(const Touches& touches, double reach) {
  Vec3 centre;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<double> guesses;
    for (const Touch& touch : touches.all) {
      guesses.push_back(touch.position[axis] + reach * touch.direction[axis]);
    }
    centre[axis] = numeric::median(guesses);
  }
  return centre;
}

// Tells wrong sizes and wrong directions apart, from the positions alone.
void require_plausible(const Touches& touches, const Gauge& gauge, bool level) {
  std::vector<Vec3> points;
  for (const Touch& touch : touches.all) {
    points.push_back(touch.position);
  }
  metrology::Round round;
  try {
    round = level ? metrology::fit_circle(points) : metrology::fit_sphere(points);
  } catch (const io::Error&) {
    io::fail_at({touches.name},
                "the touches lie on one line or one small circle. Spread them over the gauge.");
  }
  const bool is_ring = gauge.kind == Gauge::Kind::ring;
  std::vector<double> inwards;
  for (const Touch& touch : touches.all) {
    inwards.push_back(dot(normalized(round.centre - touch.position), touch.direction));
  }
  const auto wildest = std::ranges::max_element(round.residuals, {}, [](double r) { return std::abs(r); });
  if (std::abs(*wildest) > 2 * largest_pretravel) {
    const Touch& touch = touches.all[static_cast<std::size_t>(wildest - round.residuals.begin())];
    io::fail_at({touches.name, touch.line},
                "this touch lies {:.3f} mm from the {} that fits the touches best. Check it, or delete it.",
                std::abs(*wildest), level ? "circle" : "sphere");
  }
  if ((numeric::median(inwards) < 0) != is_ring) {
    io::fail_at(
        {touches.name}, "the directions lead away from the {}. dx,dy,dz is the direction of travel{}.",
        is_ring ? "ring's wall" : "sphere", level && !is_ring ? "; for a ring gauge, pass --ring" : "");
  }
  if (std::abs(round.radius - gauge.contact_radius()) > largest_pretravel) {
    io::fail_at({touches.name},
                "the ball's centres lie on a diameter of {:.3f} mm, but a {:g} mm {} and a {:g} mm ball give "
                "{:.3f} mm. Both sizes are diameters; check them and the units.",
                2 * round.radius, gauge.diameter, is_ring ? "ring" : "sphere", gauge.ball,
                2 * gauge.contact_radius());
  }
}

void measure_depths(const Touches& touches, const Gauge& gauge, bool level, Contacts& contacts) {
  const double outward = gauge.kind == Gauge::Kind::ring ? -1 : 1;
  const double radius = gauge.contact_radius();
  const auto flat = [level](const Vec3& v) { return level ? Vec3{v.x, v.y, 0} : v; };
  contacts.normals.clear();
  contacts.depths.clear();
  for (const Touch& touch : touches.all) {
    const Vec3 arm = flat(touch.position - contacts.centre);
    const Vec3 travel = normalized(flat(touch.direction));
    const double along = dot(arm, travel);
    if (-outward * along < least_squareness * norm(arm)) {
      io::fail_at({touches.name, touch.line},
                  "this touch's direction is {:.0f}° from the surface's normal. Aim at the centre.",
                  std::acos(std::clamp(-outward * along / norm(arm), -1.0, 1.0)) / io::radians_per_degree);
    }
    const double depth =
        along + outward * std::sqrt(std::max(0.0, along * along - dot(arm, arm) + radius * radius));
    contacts.depths.push_back(depth);
    contacts.normals.push_back((arm - travel * depth) * (outward / radius));
  }
}

}  // namespace

Contacts find_contacts(const Touches& touches, const Gauge& gauge) {
  const auto sloping = std::ranges::find_if(
      touches.all, [](const Touch& touch) { return std::abs(touch.direction.z) > level_enough; });
  const bool level = sloping == touches.all.end();
  const bool is_ring = gauge.kind == Gauge::Kind::ring;
  if (is_ring && !level) {
    io::fail_at({touches.name, sloping->line},
                "a touch in a ring gauge must be level, and this has dz = {:.3f}", sloping->direction.z);
  }
  require_plausible(touches, gauge, level);
  Contacts contacts{median_centre(touches, is_ring ? -gauge.contact_radius() : gauge.contact_radius())};
  constexpr int iterations = 4;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    measure_depths(touches, gauge, level, contacts);
    numeric::Matrix causes(touches.all.size(), 5);
    for (std::size_t row = 0; row < touches.all.size(); ++row) {
      const Vec3& normal = contacts.normals[row];
      for (std::size_t axis = 0; axis < 3; ++axis) {
        causes(row, axis) = normal[axis] / dot(normal, touches.all[row].direction);
      }
      causes(row, 3) = 1;
      causes(row, 4) = touches.all[row].feed / 100;
    }
    const numeric::LeastSquares fit = numeric::least_squares(causes, contacts.depths);
    contacts.form = fit.residuals;
    if (iteration + 1 < iterations) {
      contacts.centre += Vec3{fit.solution[0], fit.solution[1], fit.solution[2]};
    }
  }
  return contacts;
}

}  // namespace trammel::probe
