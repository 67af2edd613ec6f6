#pragma once

#include <array>
#include <string_view>

namespace trammel::cycles {

// Why a cycle stops itself. The G-code logs the place in this list, from 1, and shows the text.
inline constexpr std::array<std::string_view, 4> failures{
    "the spindle is turning. Stop it first",
    "the probe tripped while positioning. Jog it clear, and check the placement and the clearance height",
    "the probe found nothing. Check the placement, or allow a longer search",
    "the touches do not repeat. Check the probe and its cable, or allow a longer back-off",
};

}  // namespace trammel::cycles
