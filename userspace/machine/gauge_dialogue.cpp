#include "machine/gauge_dialogue.h"

#include <algorithm>
#include <utility>

#include "io/text.h"

namespace trammel::machine {
namespace {

constexpr std::size_t longest_reply = 64;
// A line that has been silent for this long is between replies, and has none queued.
constexpr double quiet_time = 0.1;

}  // namespace

GaugeDialogue::GaugeDialogue(const GaugeProtocol& protocol, double timeout, double now)
    : protocol_(&protocol), timeout_(timeout), measured_(now), last_tick_(now) {}

void GaugeDialogue::connect(double now) {
  state_.connected = true;
  overdue_ = false;
  last_tick_ = now;
  fall_back_in_step(now);
}

void GaugeDialogue::disconnect() {
  state_.connected = false;
  state_.valid = false;
}

void GaugeDialogue::fall_back_in_step(double now) {
  asked_.reset();
  line_.clear();
  skip_line_ = false;
  deaf_until_ = now + quiet_time;
  next_request_ = std::max(next_request_, deaf_until_);
}

std::string_view GaugeDialogue::tick(double now) {
  // After a stall of this process, what waits in the port is of unknown age.
  if (now - last_tick_ > quiet_time && protocol_->request.empty()) {
    fall_back_in_step(now);
  }
  last_tick_ = now;
  if (asked_ && now - *asked_ > timeout_) {
    ++state_.errors;
    overdue_ = true;
    fall_back_in_step(now);
  }
  if (!state_.connected || protocol_->request.empty() || asked_ || now < next_request_) {
    return {};
  }
  asked_ = now;
  next_request_ = now + protocol_->request_interval;
  line_.clear();
  skip_line_ = false;
  return protocol_->request;
}

void GaugeDialogue::receive(std::string_view bytes, double now) {
  for (const char byte : bytes) {
    // Where the port cannot do 7E2, the parity bit arrives as the eighth.
    const char c = protocol_->seven_even_two ? static_cast<char>(byte & 0x7f) : byte;
    const bool ends_line = c == '\r' || c == '\n';
    if (now < deaf_until_ || skip_line_) {
      skip_line_ = !ends_line;
    } else if (ends_line) {
      end_line(now);
    } else if (line_.size() <= longest_reply) {
      line_began_ = line_.empty() ? last_tick_ : line_began_;
      line_ += c;
    }
  }
}

void GaugeDialogue::end_line(double now) {
  const std::string line = std::exchange(line_, {});
  const bool polled = !protocol_->request.empty();
  if (io::trim(line).empty() || (polled && !asked_)) {
    return;
  }
  if (std::exchange(overdue_, false)) {
    fall_back_in_step(now);
    return;
  }
  const GaugeReply reply = line.size() > longest_reply ? GaugeReply{} : protocol_->parse(io::trim(line));
  if (reply.kind == GaugeReply::Kind::reading) {
    state_.value = reply.value;
    state_.valid = true;
    ++state_.readings;
    measured_ = asked_.value_or(line_began_);
    asked_.reset();
    return;
  }
  ++state_.errors;
  state_.valid = state_.valid && reply.kind != GaugeReply::Kind::error_code;
  if (polled) {
    fall_back_in_step(now);  // the rest of a broken reply may still be on its way
  }
}

GaugeState GaugeDialogue::state(double now) const {
  GaugeState state = state_;
  state.age = now - measured_;
  state.valid = state.valid && state.age <= timeout_;
  return state;
}

}  // namespace trammel::machine
