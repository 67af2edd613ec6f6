#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace trammel::io {

// A finite number that fills the text, in any locale. It may have white space around it, a plus sign or a
// typographic minus.
std::optional<double> parse_number(std::string_view text);
// The same, with a decimal comma or a decimal point.
std::optional<double> parse_decimal(std::string_view text);
std::optional<long long> parse_integer(std::string_view text);

// Never "-0.000".
std::string fixed(double value, int decimals);
// The same without trailing zeros.
std::string trimmed(double value, int max_decimals);

}  // namespace trammel::io
