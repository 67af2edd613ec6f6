// What a tool may do. Lengths are mm and feeds mm/min.
#pragma once

#include <map>
#include <optional>
#include <string_view>

namespace trammel::feed {

/// A plain straight cut, one of many side by side, whose volume per tooth all other cuts are to match.
struct ReferenceCut {
  double width = 0;  // step-over
  double depth = 0;
  std::optional<double> feed{};  // by default the tool's typical programmed feed
};

/// With no load stated, the reference is learned from the program.
struct Limits {
  std::optional<ReferenceCut> reference{};
  std::optional<double> removal_rate{};     // mm³/min
  std::optional<double> chip{};             // greatest thickness; needs `flutes`
  std::optional<double> power{};            // kW at the cutter; needs `specific_energy`
  std::optional<double> specific_energy{};  // J/mm³
  std::optional<double> flutes{};
  std::optional<double> min_feed{};  // by default a quarter of the typical programmed feed
  std::optional<double> max_feed{};  // by default twice that feed, or the program's fastest
};

struct LimitTable {
  Limits all{};
  std::map<int, Limits> by_tool{};

  /// The tool's own entries, and those for all tools where it has none.
  [[nodiscard]] Limits of(int tool) const;
};

/// A usual specific cutting energy, in J/mm³, for a material such as "aluminium".
std::optional<double> specific_energy_of(std::string_view material);
inline constexpr std::string_view material_names =
    "wood, plastic, aluminium, brass, cast-iron, steel, stainless, titanium";

}  // namespace trammel::feed
