#include "machine/gauge_ports.h"

#include <fmt/core.h>
#include <termios.h>

#include <array>
#include <chrono>
#include <csignal>
#include <list>
#include <utility>  // before Asio 1.74, which needs it and does not include it

#include <boost/asio/io_context.hpp>
#include <boost/asio/serial_port.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

#include "io/text.h"

namespace trammel::machine {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;

double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

class GaugeConnection {
 public:
  GaugeConnection(asio::io_context& io, GaugePort port, double timeout, const GaugeListener& listener)
      : port_(std::move(port)),
        serial_(io),
        dialogue_(*port_.protocol, timeout, steady_seconds()),
        listener_(&listener) {}

  GaugeState tick() {
    if (!serial_.is_open() && steady_seconds() >= next_attempt_) {
      open();
    }
    const std::string_view request = dialogue_.tick(steady_seconds());
    if (!request.empty()) {
      // A request that goes out in part, or not at all, shows as one that is not answered.
      serial_.async_write_some(asio::buffer(request), [](const error_code&, std::size_t) {});
    }
    return dialogue_.state(steady_seconds());
  }

  GaugeState close() {
    error_code ignored;
    serial_.close(ignored);
    dialogue_.disconnect();
    return dialogue_.state(steady_seconds());
  }

 private:
  using Serial = asio::serial_port;

  void open() {
    error_code error;
    serial_.open(port_.device, error);
    if (!error) {
      serial_.set_option(Serial::baud_rate(port_.baud), error);
    }
    if (error) {
      give_up(error);
      return;
    }
    // Pseudo-terminals and some adapters refuse other framings than 8N1, and work all the same.
    const bool seven = port_.protocol->seven_even_two;
    serial_.set_option(Serial::stop_bits(seven ? Serial::stop_bits::two : Serial::stop_bits::one), error);
    serial_.set_option(Serial::character_size(seven ? 7 : 8), error);
    serial_.set_option(Serial::parity(seven ? Serial::parity::even : Serial::parity::none), error);
    serial_.set_option(Serial::flow_control(Serial::flow_control::none), error);
    tcflush(serial_.native_handle(), TCIOFLUSH);
    dialogue_.connect(steady_seconds());
    tell("connected");
    listen();
  }

  void listen() {
    serial_.async_read_some(asio::buffer(buffer_), [this](const error_code& error, std::size_t size) {
      if (!error) {
        dialogue_.receive({buffer_.data(), size}, steady_seconds());
        listen();
      } else if (error != asio::error::operation_aborted) {
        give_up(error);
      }
    });
  }

  void give_up(const error_code& error) {
    close();
    next_attempt_ = steady_seconds() + 0.25;
    tell((error == asio::error::eof ? "unplugged" : error.message()) + "; waiting for it");
  }

  void tell(const std::string& news) {
    if (std::exchange(last_news_, news) != news) {
      listener_->note(fmt::format("{}: {}", io::printable(port_.device), news));
    }
  }

  GaugePort port_;
  Serial serial_;
  GaugeDialogue dialogue_;
  const GaugeListener* listener_;
  std::array<char, 4096> buffer_{};
  double next_attempt_ = 0;
  std::string last_news_;
};

}  // namespace

void read_gauges(const std::vector<GaugePort>& ports, double timeout, const GaugeListener& listener) {
  asio::io_context io;
  std::list<GaugeConnection> connections;
  for (const GaugePort& port : ports) {
    connections.emplace_back(io, port, timeout, listener);
  }
  const auto publish = [&](GaugeState (GaugeConnection::*step)()) {
    std::vector<GaugeState> states;
    for (GaugeConnection& connection : connections) {
      states.push_back((connection.*step)());
    }
    return listener.update(states);
  };

  asio::signal_set signals(io, SIGINT, SIGTERM, SIGHUP);
  signals.async_wait([&io](const error_code&, int) { io.stop(); });
  asio::steady_timer timer(io);
  std::function<void(const error_code&)> tick = [&](const error_code&) {
    if (!publish(&GaugeConnection::tick)) {
      io.stop();
      return;
    }
    timer.expires_after(std::chrono::milliseconds(5));
    timer.async_wait(tick);
  };
  tick({});
  io.run();
  publish(&GaugeConnection::close);
}

}  // namespace trammel::machine
