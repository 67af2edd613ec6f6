#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace trammel::stock {

enum class Shape : std::uint8_t { flat, ball, bull, vee };

/// A milling cutter as a solid of revolution about +Z, with its tip at the programmed point.
struct Cutter {
  Shape shape = Shape::flat;
  double diameter = 0;       // mm
  double corner_radius = 0;  // mm; bull only
  double tip_angle = 0;      // rad, included; vee only

  [[nodiscard]] double radius() const { return diameter / 2; }
  friend bool operator==(const Cutter&, const Cutter&) = default;
};

/// A flat, bull-nose or ball cutter, whichever the corner radius makes it.
Cutter rounded_cutter(double diameter, double corner_radius);

/// How far above the tip the cutter's underside is, `distance` (at most its radius) from its axis.
double underside_height(const Cutter& cutter, double distance);

/// The cutter's radius `height` above its tip.
double radius_at(const Cutter& cutter, double height);

/// The horizontal part of the cutter's outward unit normal, `height` above its tip.
double side_normal(const Cutter& cutter, double height);

/// The cross-section, in mm², of one of many parallel level passes, `width` apart and `depth` deep.
double pass_section(const Cutter& cutter, double width, double depth);

/// Such as "10 mm ball" or "6 mm bull nose, corner radius 1 mm".
std::string describe(const Cutter& cutter);

struct NumberedCutter {
  int tool = 0;
  Cutter cutter;
};

/// Reads N:flat:D, N:ball:D, N:bull:D:CORNER or N:v:D:DEGREES. Throws io::Error.
NumberedCutter parse_cutter(std::string_view text, double mm_per_unit = 1);

}  // namespace trammel::stock
