#include "stock/cutter.h"

#include <algorithm>
#include <cmath>

#include "io/error.h"
#include "io/number.h"
#include "io/text.h"
#include "io/units.h"

namespace trammel::stock {
namespace {

double edge_radius(const Cutter& cutter) {
  return cutter.shape == Shape::ball ? cutter.radius() : cutter.corner_radius;
}

double leg(double hypotenuse, double other_leg) {
  return std::sqrt(std::max(hypotenuse * hypotenuse - other_leg * other_leg, 0.0));
}

}  // namespace

Cutter rounded_cutter(double diameter, double corner_radius) {
  if (corner_radius <= 0) {
    return {Shape::flat, diameter};
  }
  // CAM comments round the two numbers separately.
  if (corner_radius >= 0.499 * diameter) {
    return {Shape::ball, diameter};
  }
  return {Shape::bull, diameter, corner_radius};
}

double underside_height(const Cutter& cutter, double distance) {
  if (cutter.shape == Shape::vee) {
    return distance / std::tan(cutter.tip_angle / 2);
  }
  const double edge = edge_radius(cutter);
  return edge - leg(edge, std::max(distance - (cutter.radius() - edge), 0.0));
}

double radius_at(const Cutter& cutter, double height) {
  if (cutter.shape == Shape::vee) {
    return std::min(cutter.radius(), height * std::tan(cutter.tip_angle / 2));
  }
  const double edge = edge_radius(cutter);
  return cutter.radius() - edge + leg(edge, std::max(edge - height, 0.0));
}

double side_normal(const Cutter& cutter, double height) {
  if (height >= underside_height(cutter, cutter.radius())) {
    return 1;
  }
  if (cutter.shape == Shape::vee) {
    return std::cos(cutter.tip_angle / 2);
  }
  const double edge = edge_radius(cutter);
  return leg(edge, edge - height) / edge;
}

double pass_section(const Cutter& cutter, double width, double depth) {
  // Each pass takes one period of the finished surface: the depth, less the scallop between two passes.
  const double half = std::min(width / 2, radius_at(cutter, depth));
  constexpr int strips = 400;
  double section = 0;
  for (int i = 0; i < strips; ++i) {
    section += depth - underside_height(cutter, half * (i + 0.5) / strips);
  }
  return section * 2 * half / strips;
}

std::string describe(const Cutter& cutter) {
  const std::string size = io::trimmed(cutter.diameter, 4) + " mm ";
  switch (cutter.shape) {
    case Shape::ball:
      return size + "ball";
    case Shape::bull:
      return fmt::format("{}bull nose, corner radius {} mm", size, io::trimmed(cutter.corner_radius, 4));
    case Shape::vee:
      return fmt::format("{}V, {}°", size, io::trimmed(cutter.tip_angle / io::radians_per_degree, 2));
    case Shape::flat:
      break;
  }
  return size + "flat";
}

NumberedCutter parse_cutter(std::string_view text, double mm_per_unit) {
  const auto refusal = [&](std::string_view cause) {
    return io::Error(fmt::format("--tool {}: {}. Write N:flat:D, N:ball:D, N:bull:D:CORNER or N:v:D:DEGREES.",
                                 io::excerpt(text), cause));
  };
  const auto fields = io::split(text, ':');
  if (fields.size() < 3) {
    throw refusal("a tool needs a number, a shape and a diameter");
  }
  const auto number = io::parse_integer(io::replaced(io::lower(fields[0]), "t", ""));
  if (!number || *number < 0 || *number > 99'999'999) {
    throw refusal("the tool number must be a whole number, 0 or more");
  }
  const double diameter = io::parse_decimal(fields[2]).value_or(0) * mm_per_unit;
  if (diameter < 0.01 || diameter > 1000) {
    throw refusal("the diameter must be from 0.01 to 1000 mm");
  }
  const auto tool = static_cast<int>(*number);
  const std::string shape = io::lower(io::trim(fields[1]));
  const double detail = fields.size() == 4 ? io::parse_decimal(fields[3]).value_or(-1) : -1;
  if (shape == "flat" || shape == "ball") {
    if (fields.size() > 3) {
      throw refusal("nothing follows the diameter of this shape");
    }
    return {tool, {shape == "flat" ? Shape::flat : Shape::ball, diameter}};
  }
  if (shape == "bull" || shape == "bullnose") {
    if (detail < 0 || detail * mm_per_unit > diameter / 2) {
      throw refusal("a bull nose needs a corner radius of at most half its diameter");
    }
    return {tool, rounded_cutter(diameter, detail * mm_per_unit)};
  }
  if (shape == "v" || shape == "vee") {
    if (detail < 1 || detail > 179) {
      throw refusal("a V cutter needs an included angle from 1 to 179 degrees");
    }
    return {tool, {Shape::vee, diameter, 0, detail * io::radians_per_degree}};
  }
  throw refusal("the shape is not known");
}

}  // namespace trammel::stock
