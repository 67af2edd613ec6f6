#include "feed/limits.h"

#include <array>

#include "io/text.h"

namespace trammel::feed {

Limits LimitTable::of(int tool) const {
  const auto found = by_tool.find(tool);
  if (found == by_tool.end()) {
    return all;
  }
  const auto pick = [&](auto member) { return found->second.*member ? found->second.*member : all.*member; };
  return {pick(&Limits::reference), pick(&Limits::removal_rate),    pick(&Limits::chip),
          pick(&Limits::power),     pick(&Limits::specific_energy), pick(&Limits::flutes),
          pick(&Limits::min_feed),  pick(&Limits::max_feed)};
}

std::optional<double> specific_energy_of(std::string_view material) {
  constexpr std::array<std::pair<std::string_view, double>, 9> energies{{{"wood", 0.1},
                                                                         {"plastic", 0.3},
                                                                         {"aluminium", 0.9},
                                                                         {"aluminum", 0.9},
                                                                         {"brass", 1.6},
                                                                         {"cast-iron", 2.0},
                                                                         {"steel", 3.0},
                                                                         {"stainless", 3.6},
                                                                         {"titanium", 3.6}}};
  for (const auto& [name, energy] : energies) {
    if (io::same_letters(name, material)) {
      return energy;
    }
  }
  return std::nullopt;
}

}  // namespace trammel::feed
