#include "measure/stations.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/error.h"
#include "io/text.h"
#include "io/units.h"

namespace trammel::measure {
namespace {

constexpr double headroom = 10;  // mm from the highest feature to the stylus ball, beyond the margin
constexpr double greatest_tilt = 60 * io::radians_per_degree;
constexpr double greatest_overhang =
    0.04;                             // of a face: 1 mm at the deepest touch, less than a ball stands proud
constexpr double deepest_touch = 25;  // mm below a corner's top, for the stylus's length

// In the machine's frame whatever the pose, so that a probe's lobing shifts every centre alike.
std::vector<Vec3> sphere_normals(int points, Purpose purpose) {
  const auto normal = [](double azimuth, double elevation) {
    return rotated(rotated({1, 0, 0}, {0, -1, 0}, elevation * io::radians_per_degree), {0, 0, 1},
                   azimuth * io::radians_per_degree);
  };
  std::vector<Vec3> normals{{0, 0, 1}};
  for (const double azimuth : {0, 90, 180, 270}) {
    // A touch that comes in too low would meet the sphere with the stylus's shaft.
    normals.push_back(normal(azimuth, purpose == Purpose::Locate ? 25 : 0));
    if (purpose == Purpose::Measure && points == 9) {
      normals.push_back(normal(azimuth + 45, 45));
    }
  }
  return normals;
}

cycles::Station sphere_station(const Feature& sphere, const Setup& setup, Purpose purpose) {
  const Vec3 centre = metrology::place(setup.placement, sphere.position);
  const double reach = (sphere.size + setup.ball) / 2;
  // The margin holds along each axis, and off its centre a sphere is met later.
  const double standoff = purpose == Purpose::Locate ? 1.5 * setup.margin : setup.margin;
  cycles::Station station{sphere.name};
  for (const Vec3& normal : sphere_normals(setup.sphere_points, purpose)) {
    cycles::Touch touch{
        centre + normal * reach, -normal, {}, standoff, standoff + std::min(setup.margin, reach)};
    if (!station.touches.empty()) {
      // Along the tangents at the two starts, to where they meet.
      const Vec3 before = -station.touches.back().direction;
      touch.via = {centre + (before + normal) * ((reach + standoff) / (1 + dot(before, normal)))};
    }
    station.touches.push_back(touch);
  }
  return station;
}

cycles::Station corner_station(const Feature& corner, const Setup& setup, Purpose purpose) {
  // Here coordinates count outwards from the corner, so the material lies where all are negative.
  const auto way = [&](const Vec3& v) {
    return metrology::turn(setup.placement, {v.x * corner.outward.x, v.y * corner.outward.y, v.z});
  };
  const auto at = [&](const Vec3& v) { return metrology::place(setup.placement, corner.position) + way(v); };
  const double radius = setup.ball / 2;
  const double clear = radius + setup.margin;
  const double near = std::clamp(setup.margin + 1, 0.15 * corner.size, 0.4 * corner.size);
  const double far = corner.size - near;
  const double shallow = std::min(near, 0.4 * deepest_touch);
  const double deep = std::min(far, deepest_touch);

  // Each is a distance from the corner along a face's edge, and one across it.
  using Spots = std::vector<std::pair<double, double>>;
  const auto spots = [&](double low, double high) {
    return purpose == Purpose::Locate ? Spots{{corner.size / 2, (low + high) / 2}}
                                      : Spots{{near, low}, {far, low}, {far, high}, {near, high}};
  };
  cycles::Station station{corner.name};
  std::vector<Vec3> via;
  const auto touch = [&](const Vec3& contact, const Vec3& normal) {
    station.touches.push_back({at(contact), -way(normal), std::move(via), setup.margin, setup.margin});
    via.clear();
  };
  for (const auto& [along, across] : spots(near, far)) {
    touch({-along, -across, radius}, {0, 0, 1});
  }
  via = {at({clear, -near, clear})};
  for (const auto& [along, down] : spots(shallow, deep)) {
    touch({radius, -along, -down}, {1, 0, 0});
  }
  via = {at({clear, clear, -shallow})};
  for (const auto& [along, down] : spots(shallow, deep)) {
    touch({-along, radius, -down}, {0, 1, 0});
  }
  station.exit = {at({-near, clear, clear})};
  return station;
}

void require_reach(const cycles::Station& station) {
  for (const cycles::Touch& touch : station.touches) {
    if (touch.direction.z > greatest_overhang) {
      io::fail(
          "a face of {} overhangs in this pose, so the stylus's shaft would touch it. Lay the artifact "
          "flat, or leave the feature out.",
          io::excerpt(station.name));
    }
  }
}

// The stylus is taken as a rod as thick as its ball, from the ball upwards.
void require_room(const cycles::Station& station, const cycles::Plan& plan, const Artifact& artifact,
                  const Setup& setup) {
  cycles::Station approach = station;
  for (cycles::Touch& touch : approach.touches) {
    touch.overtravel = 0;
  }
  const std::vector<Vec3> path = cycles::path_of(approach, plan);
  for (const Feature& other : artifact) {
    if (other.shape != Shape::Sphere || other.name == station.name) {
      continue;
    }
    const Vec3 centre = metrology::place(setup.placement, other.position);
    for (std::size_t i = 1; i < path.size(); ++i) {
      const Vec3 step = path[i] - path[i - 1];
      const double level = step.x * step.x + step.y * step.y;
      const Vec3 arm = centre - path[i - 1];
      const double share = level > 0 ? std::clamp((arm.x * step.x + arm.y * step.y) / level, 0.0, 1.0) : 1;
      Vec3 gap = arm - step * share;
      gap.z = std::min(gap.z, 0.0);
      if (norm(gap) < (other.size + setup.ball) / 2) {
        io::fail(
            "on its way round {} the stylus would hit {}. Tilt the artifact less, or use a smaller "
            "--search or --margin.",
            io::excerpt(station.name), io::excerpt(other.name));
      }
    }
  }
}

double clearance_for(const Artifact& artifact, const Setup& setup) {
  double top = -std::numeric_limits<double>::infinity();
  for (const Feature& feature : artifact) {
    const double rise = feature.shape == Shape::Sphere
                            ? feature.size / 2
                            : feature.size * std::hypot(setup.placement.x_axis.z, setup.placement.y_axis.z);
    top = std::max(top, metrology::place(setup.placement, feature.position).z + rise + setup.ball / 2);
  }
  if (setup.clearance && *setup.clearance <= top) {
    io::fail("the clearance height is Z {:.3f} mm, and the stylus would meet the artifact up to Z {:.3f} mm",
             *setup.clearance, top);
  }
  return setup.clearance.value_or(top + setup.margin + headroom);
}

}  // namespace

cycles::Station station_for(const Feature& feature, const Setup& setup, Purpose purpose) {
  return feature.shape == Shape::Sphere ? sphere_station(feature, setup, purpose)
                                        : corner_station(feature, setup, purpose);
}

cycles::Plan plan_for(const Artifact& features, const Artifact& artifact, const Setup& setup,
                      const cycles::Settings& settings, Purpose purpose) {
  if (setup.placement.z_axis.z < std::cos(greatest_tilt)) {
    io::fail("the artifact is tilted by more than {:g} degrees, so a stylus from above cannot reach it",
             greatest_tilt / io::radians_per_degree);
  }
  cycles::Plan plan{purpose == Purpose::Locate ? "find the artifact" : "measure the artifact"};
  plan.clearance = clearance_for(artifact, setup);
  plan.settings = settings;
  for (const Feature& feature : features) {
    plan.stations.push_back(station_for(feature, setup, purpose));
    require_reach(plan.stations.back());
    require_room(plan.stations.back(), plan, artifact, setup);
  }
  return plan;
}

}  // namespace trammel::measure
