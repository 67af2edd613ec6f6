#include <optional>

#include "cli/command.h"
#include "io/error.h"
#include "io/file.h"
#include "machine/gauge_ports.h"
#include "machine/hal_client.h"

namespace trammel::cli {
namespace {

class SerialGauges : public Command {
  void declare(Options& options) override {
    options.add("PORT", port_texts_, "mitutoyo:DEVICE, sylvac:DEVICE or plain:DEVICE, then @BAUD if need be")
        .required();
    options.add("--name", name_, "Of the HAL component; the pins are NAME.0.value and so on");
    options.add("--timeout", timeout_, "Seconds for which a reading stays valid").between(0.05, 60);
  }

  int run(Context& context) override {
    const std::vector<machine::GaugePort> ports = parse_ports();
    const machine::HalComponent component(name_);
    for (std::size_t i = 0; i < ports.size(); ++i) {
      using Type = machine::HalComponent::Type;
      for (const auto& [pin, type] : {std::pair{"value", Type::Float},
                                      {"valid", Type::Bit},
                                      {"age", Type::Float},
                                      {"connected", Type::Bit},
                                      {"readings", Type::U32},
                                      {"errors", Type::U32}}) {
        component.add_output(fmt::format("{}.{}", i, pin), type);
      }
    }
    const machine::HalClient hal;
    component.ready();
    // A plain `loadusr -W` waits for a component that has the program's name.
    std::optional<machine::HalComponent> program;
    if (name_ == default_name) {
      program.emplace("trammel").ready();
    }
    const auto update = [&](const std::vector<machine::GaugeState>& states) {
      for (std::size_t i = 0; i < states.size(); ++i) {
        publish(hal, fmt::format("{}.{}.", name_, i), states[i]);
      }
      return true;
    };
    machine::read_gauges(ports, timeout_, {update, [&](const std::string& news) { context.note(news); }});
    return 0;
  }

  [[nodiscard]] std::vector<machine::GaugePort> parse_ports() const {
    std::vector<machine::GaugePort> ports;
    for (const std::string& text : port_texts_) {
      const machine::GaugePort port = machine::parse_gauge_port(text);
      for (const machine::GaugePort& other : ports) {
        if (io::same_file(other.device, port.device)) {
          io::fail("{} is named twice", port.device);
        }
      }
      ports.push_back(port);
    }
    return ports;
  }

  // In this order, the servo thread can never see an old value with a new age.
  static void publish(const machine::HalClient& hal, const std::string& prefix,
                      const machine::GaugeState& state) {
    hal.set(prefix + "value", state.value);
    hal.set(prefix + "age", state.age);
    hal.set(prefix + "valid", state.valid ? 1 : 0);
    hal.set(prefix + "connected", state.connected ? 1 : 0);
    hal.set(prefix + "readings", state.readings);
    hal.set(prefix + "errors", state.errors);
  }

  static constexpr const char* default_name = "gauge";
  std::vector<std::string> port_texts_;
  std::string name_ = default_name;
  double timeout_ = 1;
};

const Register<SerialGauges> gauge_command{"gauge", "Read serial gauges into HAL pins (for loadusr -W)"};

}  // namespace
}  // namespace trammel::cli
