#pragma once

#include <numbers>
#include <optional>
#include <string_view>

namespace trammel::io {

// The units in which a user states lengths. Inside, lengths are mm and angles radians.
enum class Units { Millimetre, Inch };

inline constexpr double mm_per_inch = 25.4;
inline constexpr double um_per_mm = 1000;
inline constexpr double radians_per_degree = std::numbers::pi / 180;

constexpr double mm_per(Units units) { return units == Units::Inch ? mm_per_inch : 1.0; }
constexpr const char* unit_name(Units units) { return units == Units::Inch ? "inch" : "mm"; }

// Millimetres in a unit that is named as people write it: "mm", "µm", "um", "in", "inches", "thou".
std::optional<double> mm_per_named_unit(std::string_view name);

}  // namespace trammel::io
