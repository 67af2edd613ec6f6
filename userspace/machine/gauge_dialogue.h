#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "machine/gauge_protocol.h"

namespace trammel::machine {

struct GaugeState {
  double value = 0;  // the last good reading
  bool valid = false;
  double age = 0;  // seconds; never less than the time since the gauge sent `value`
  bool connected = false;
  std::uint32_t readings = 0;
  std::uint32_t errors = 0;  // error codes, garbled replies, and requests left unanswered
};

// The exchange with one gauge, apart from its port. Times are seconds on any steady clock.
class GaugeDialogue {
 public:
  // A reading stays valid for `timeout`, and a reply is awaited as long.
  GaugeDialogue(const GaugeProtocol& protocol, double timeout, double now);

  void connect(double now);
  void disconnect();
  // Call this every few milliseconds, and send what it returns.
  std::string_view tick(double now);
  void receive(std::string_view bytes, double now);

  [[nodiscard]] GaugeState state(double now) const;

 private:
  void end_line(double now);
  void fall_back_in_step(double now);

  const GaugeProtocol* protocol_;
  double timeout_;
  GaugeState state_;
  double measured_;  // the earliest time at which the value can have been sent
  double last_tick_;
  double next_request_ = 0;
  std::optional<double> asked_;  // when the request that awaits its reply went out
  bool overdue_ = false;         // the next reply may answer a request that timed out
  std::string line_;
  double line_began_ = 0;
  bool skip_line_ = false;  // its start was not seen
  double deaf_until_ = 0;
};

}  // namespace trammel::machine
