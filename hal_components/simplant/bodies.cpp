#include "hal_components/simplant/bodies.h"

#include <algorithm>
#include <string>

namespace trammel::simplant {
namespace {

constexpr int body_slots = 96;

// The solid common to slabs that stand at right angles, given the point's place against each.
template <std::size_t count>
Surface common_solid(const std::array<Surface, count>& slabs) {
  Vec3 outside;
  for (const Surface& slab : slabs) {
    outside += slab.normal * std::max(slab.distance, 0.0);
  }
  const double distance = norm(outside);
  return distance > 0 ? Surface{distance, outside / distance}
                      : std::ranges::max(slabs, {}, &Surface::distance);
}

Surface slab(double along, double thickness, const Vec3& direction) {
  return {std::abs(along) - thickness / 2, along < 0 ? -direction : direction};
}

Surface tube(const Vec3& point, double diameter, double bore, double height) {
  const double radius = std::hypot(point.x, point.y);
  const Vec3 outward = radius > 0 ? Vec3{point.x, point.y, 0} / radius : Vec3{1, 0, 0};
  const Surface wall = bore > 0 ? slab(radius - (diameter + bore) / 4, (diameter - bore) / 2, outward)
                                : Surface{radius - diameter / 2, outward};
  return common_solid(std::array{wall, slab(point.z, height, {0, 0, 1})});
}

Surface ball_on_stem(const Vec3& point, const Vec3& size) {
  const Surface ball{norm(point) - size.x / 2, normalized(point)};
  if (size.y <= 0 || size.z <= 0) {
    return ball;
  }
  const Surface stem = tube(point + Vec3{0, 0, size.z / 2}, size.y, 0, size.z);
  return stem.distance < ball.distance ? stem : ball;
}

}  // namespace

Bodies::Bodies(hal::Instance& hal) {
  for (int slot = 0; slot < body_slots; ++slot) {
    const std::string prefix = "body." + std::to_string(slot) + ".";
    bodies_.push_back({hal.input<std::int32_t>(prefix + "shape"), hal.input_xyz(prefix + "centre"),
                       hal.input_xyz(prefix + "size"), hal.input_xyz(prefix + "rotation")});
  }
}

void Bodies::update(const Cycle& /*cycle*/) {
  for (Body& body : bodies_) {
    body.shape = static_cast<Shape>(body.shape_pin.get());
    if (body.shape == Shape::none) {
      continue;
    }
    body.centre = body.centre_pin.get();
    body.size = body.size_pin.get();
    body.reach = norm(body.size);
    if (const Vec3 rotation = body.rotation_pin.get(); rotation != body.rotation) {
      body.rotation = rotation;
      body.axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
      for (Vec3& axis : body.axes) {
        axis = rotated(rotated(rotated(axis, {1, 0, 0}, rotation.x), {0, 1, 0}, rotation.y), {0, 0, 1},
                       rotation.z);
      }
    }
  }
}

Surface Bodies::Body::nearest(const Vec3& point) const {
  const Vec3 from_centre = point - centre;
  const Vec3 own{dot(from_centre, axes[0]), dot(from_centre, axes[1]), dot(from_centre, axes[2])};
  Surface surface;
  switch (shape) {
    case Shape::sphere:
      surface = ball_on_stem(own, size);
      break;
    case Shape::box:
      surface = common_solid(std::array{slab(own.x, size.x, {1, 0, 0}), slab(own.y, size.y, {0, 1, 0}),
                                        slab(own.z, size.z, {0, 0, 1})});
      break;
    case Shape::cylinder:
    case Shape::tool_setter:
      surface = tube(own, size.x, 0, size.z);
      break;
    case Shape::ring:
      surface = tube(own, size.x, size.y, size.z);
      break;
    case Shape::none:
      break;
  }
  surface.normal = axes[0] * surface.normal.x + axes[1] * surface.normal.y + axes[2] * surface.normal.z;
  return surface;
}

Surface Bodies::nearest(const Vec3& point) const {
  Surface best;
  for (const Body& body : bodies_) {
    // A tool setter yields before a stylus does.
    if (body.shape != Shape::none && body.shape != Shape::tool_setter &&
        norm(point - body.centre) - body.reach < best.distance) {
      const Surface surface = body.nearest(point);
      best = surface.distance < best.distance ? surface : best;
    }
  }
  return best;
}

bool Bodies::presses_setter(const Vec3& point) const {
  return std::ranges::any_of(bodies_, [&point](const Body& body) {
    return body.shape == Shape::tool_setter && body.nearest(point).distance < 0;
  });
}

}  // namespace trammel::simplant
