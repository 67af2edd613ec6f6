#pragma once

// What serial gauges say, and how to ask them. A new gauge is one more entry in gauge_protocol.cpp.

#include <string>
#include <string_view>

namespace trammel::machine {

struct GaugeReply {
  enum class Kind { reading, error_code, garbled };
  Kind kind = Kind::garbled;
  double value = 0;  // in the unit that the gauge shows
};

struct GaugeProtocol {
  std::string_view name;
  unsigned baud;
  bool seven_even_two;       // otherwise 8N1
  std::string_view request;  // empty for a gauge that sends unasked
  double request_interval;   // seconds, at the least
  GaugeReply (*parse)(std::string_view line);
};

struct GaugePort {
  const GaugeProtocol* protocol = nullptr;
  std::string device;
  unsigned baud = 0;
};

// From "PROTOCOL:DEVICE" or "PROTOCOL:DEVICE@BAUD". Throws io::Error.
GaugePort parse_gauge_port(std::string_view text);

}  // namespace trammel::machine
