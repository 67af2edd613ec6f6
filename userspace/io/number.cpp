#include "io/number.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "io/text.h"

namespace trammel::io {
namespace {

template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
  text = trim(text);
  std::string signed_text;
  if (text.starts_with("\u2212") || text.starts_with("\u2013")) {
    signed_text = "-" + std::string(text.substr(3));
    text = signed_text;
  } else if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  Number value{};
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status != std::errc() || end != text.data() + text.size()) {
    return std::nullopt;
  }
  return value;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  const auto value = parse_whole<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<double> parse_decimal(std::string_view text) {
  return text.find(',') == std::string_view::npos ? parse_number(text)
                                                  : parse_number(replaced(text, ",", "."));
}

std::optional<long long> parse_integer(std::string_view text) { return parse_whole<long long>(text); }

std::string fixed(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  if (text[0] == '-' && text.find_first_not_of("-0.") == std::string::npos) {
    text.erase(0, 1);
  }
  return text;
}

std::string trimmed(double value, int max_decimals) {
  std::string text = fixed(value, max_decimals);
  if (text.find('.') != std::string::npos) {
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') {
      text.pop_back();
    }
  }
  return text;
}

}  // namespace trammel::io
