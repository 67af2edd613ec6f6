#pragma once

#include <optional>
#include <string>
#include <string_view>

// Times are seconds since 1970.
namespace trammel::io {

double now();

// In UTC, to the second: "2024-03-01T07:30:00Z".
std::string format_time(double time);
// The inverse. It also takes a space for the T, an offset such as +05:30 or nothing for the Z, and no
// seconds.
std::optional<double> parse_time(std::string_view text);

}  // namespace trammel::io
