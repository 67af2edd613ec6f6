// The kinematics and tolerances that a machine's configuration states.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "io/ini.h"
#include "linearize/kinematics.h"

namespace trammel::linearize {

/// Lengths are mm. What the configuration does not say is empty.
struct Configuration {
  const Mechanism* mechanism = nullptr;
  std::array<std::optional<double>, dimensions.size()> values{};
  std::array<bool, dimensions.size()> computed{};  // the pin gets its value from another component
  std::string reversed{};
  std::optional<double> tolerance{};
  bool runs_module = false;    // rather than identity kinematics
  bool starts_in_tcp = false;  // before any M428
  bool has_switch = false;     // M429 is defined
};

/// The value of a pin of the running machine, in machine units, if there is such a pin.
using PinReader = std::function<std::optional<double>(const std::string& pin)>;

/// From the section [LINEARIZE], or else from [KINS] and the pins that the HAL files set. `running` takes the
/// place of those files.
Configuration read_configuration(const io::Ini& ini, const PinReader& running = {});

}  // namespace trammel::linearize
