#include "io/units.h"

#include <array>
#include <utility>

#include "io/text.h"

namespace trammel::io {

std::optional<double> mm_per_named_unit(std::string_view name) {
  constexpr double um = 1 / um_per_mm;
  constexpr double thou = mm_per_inch / 1000;
  constexpr std::array<std::pair<std::string_view, double>, 23> units{{{"mm", 1},
                                                                       {"millimetre", 1},
                                                                       {"millimetres", 1},
                                                                       {"millimeter", 1},
                                                                       {"millimeters", 1},
                                                                       {"cm", 10},
                                                                       {"m", 1000},
                                                                       {"um", um},
                                                                       {"\u00B5m", um},
                                                                       {"\u03BCm", um},
                                                                       {"micron", um},
                                                                       {"microns", um},
                                                                       {"micrometre", um},
                                                                       {"micrometres", um},
                                                                       {"micrometer", um},
                                                                       {"micrometers", um},
                                                                       {"in", mm_per_inch},
                                                                       {"inch", mm_per_inch},
                                                                       {"inches", mm_per_inch},
                                                                       {"\"", mm_per_inch},
                                                                       {"thou", thou},
                                                                       {"mil", thou},
                                                                       {"mils", thou}}};
  for (const auto& [known, mm] : units) {
    if (same_letters(known, trim(name))) {
      return mm;
    }
  }
  return std::nullopt;
}

}  // namespace trammel::io
