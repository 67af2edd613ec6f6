#include "measure/setup.h"

#include <cmath>

#include "io/toml.h"
#include "io/toml_writer.h"

namespace trammel::measure {

std::string format_setup(const Setup& setup) {
  io::TomlWriter file("measurement");
  file.vec3("origin", setup.placement.origin)
      .vec3("x_axis", setup.placement.x_axis)
      .vec3("y_axis", setup.placement.y_axis)
      .vec3("z_axis", setup.placement.z_axis)
      .number("ball", setup.ball)
      .number("margin", setup.margin)
      .integer("sphere_points", setup.sphere_points);
  if (setup.clearance) {
    file.number("clearance", *setup.clearance);
  }
  return file.str();
}

Setup parse_setup(std::string_view text, const std::string& name) {
  const io::Toml file = io::Toml::parse(text, name);
  file.require_model("measurement");
  file.allow_only({"format", "kind", "origin", "x_axis", "y_axis", "z_axis", "ball", "margin",
                   "sphere_points", "clearance"});
  Setup setup{{file.vec3("x_axis"), file.vec3("y_axis"), file.vec3("z_axis"), file.vec3("origin")},
              file.number("ball"),
              file.number("margin"),
              file.integer("sphere_points")};
  if (file.has("clearance")) {
    setup.clearance = file.number("clearance");
  }
  const metrology::Placement& axes = setup.placement;
  if (!(norm(cross(axes.x_axis, axes.y_axis) - axes.z_axis) +
            norm(cross(axes.y_axis, axes.z_axis) - axes.x_axis) + std::abs(norm(axes.z_axis) - 1) <
        1e-6)) {
    io::fail_at(file.where("x_axis"), "the three axes are not unit vectors at right angles");
  }
  if (setup.ball <= 0 || setup.margin <= 0 || (setup.sphere_points != 5 && setup.sphere_points != 9)) {
    io::fail_at(file.where("ball"), "ball and margin must be positive, and sphere_points 5 or 9");
  }
  return setup;
}

}  // namespace trammel::measure
