#include "machine/gauge_protocol.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/error.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::machine {
namespace {

bool only_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

bool digits_around_point(std::string_view text) {
  const std::size_t point = text.find('.');
  return point != std::string_view::npos && only_digits(text.substr(0, point)) &&
         only_digits(text.substr(point + 1));
}

GaugeReply reading_of(std::optional<double> value, bool negated = false) {
  if (!value || std::abs(*value) > 1e6) {
    return {};
  }
  return {GaugeReply::Kind::reading, negated ? -*value : *value};
}

// "01A+00036.26": channel 1, a sign and at least eight characters, so that a lost digit shows.
GaugeReply parse_mitutoyo(std::string_view line) {
  if (line.size() == 3 && line[0] == '9' && only_digits(line)) {
    return {GaugeReply::Kind::error_code};
  }
  const bool negative = line.starts_with("01A-");
  if (!(negative || line.starts_with("01A+")) || line.size() < 12 || !digits_around_point(line.substr(4))) {
    return {};
  }
  return reading_of(io::parse_number(line.substr(4)), negative);
}

// "+012.345". Some instruments put blanks after the sign, or in place of a plus.
GaugeReply parse_sylvac(std::string_view line) {
  if (line.starts_with("ERR")) {
    return {GaugeReply::Kind::error_code};
  }
  const bool negative = line.starts_with('-');
  const std::string_view digits = io::trim(line.substr(negative || line.starts_with('+') ? 1 : 0));
  return digits_around_point(digits) ? reading_of(io::parse_number(digits), negative) : GaugeReply{};
}

GaugeReply parse_plain(std::string_view line) { return reading_of(io::parse_decimal(line)); }

constexpr std::array gauge_protocols{GaugeProtocol{"mitutoyo", 9600, false, "1\r", 0.05, parse_mitutoyo},
                                     GaugeProtocol{"sylvac", 4800, true, "?\r", 0.1, parse_sylvac},
                                     GaugeProtocol{"plain", 9600, false, "", 0, parse_plain}};

constexpr std::array baud_rates{300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400};

}  // namespace

GaugePort parse_gauge_port(std::string_view text) {
  const std::size_t colon = text.find(':');
  const auto* protocol = std::ranges::find_if(gauge_protocols, [&](const GaugeProtocol& candidate) {
    return io::same_letters(candidate.name, text.substr(0, colon));
  });
  if (colon == std::string_view::npos || protocol == gauge_protocols.end()) {
    io::fail("{} names no protocol. Write mitutoyo:DEVICE, sylvac:DEVICE or plain:DEVICE.",
             io::excerpt(text));
  }
  const std::string_view rest = text.substr(colon + 1);
  const std::size_t at = rest.rfind('@');
  GaugePort port{protocol, std::string(rest.substr(0, at)), protocol->baud};
  if (port.device.empty()) {
    io::fail("{} names no device, such as /dev/ttyUSB0", io::excerpt(text));
  }
  if (at != std::string_view::npos) {
    const long long baud = io::parse_integer(rest.substr(at + 1)).value_or(0);
    if (std::ranges::find(baud_rates, baud) == baud_rates.end()) {
      io::fail("{} is no standard baud rate from 300 to 230400", io::excerpt(rest.substr(at + 1)));
    }
    port.baud = static_cast<unsigned>(baud);
  }
  return port;
}

}  // namespace trammel::machine
