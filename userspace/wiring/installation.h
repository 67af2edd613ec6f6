// A configuration as its files describe it, or as it runs.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/ini.h"
#include "wiring/layout.h"
#include "wiring/netlist.h"

namespace trammel::wiring {

/// The first instance of one of Trammel's modules.
struct Component {
  std::string name;  // "volcomp.0"
  std::string letters;
  std::string units;
  std::string store;  // the folder of its tables, as given or by default
  io::Location where;

  [[nodiscard]] std::string pin(std::string_view pin) const { return fmt::format("{}.{}", name, pin); }
};

std::optional<Component> find_component(const Netlist& netlist, const std::string& module);

struct Installation {
  io::Ini ini;
  Netlist netlist{};
  /// Of a running machine: the value of a pin or parameter, if there is one of that name.
  std::function<std::optional<double>(const std::string& pin)> running{};

  /// In machine units, as are all lengths here.
  [[nodiscard]] std::optional<double> value(const std::string& pin) const;
  /// A key of the joint's section, or the pin ini.N.* through which it may have been changed since.
  [[nodiscard]] std::optional<double> setting(const Slide& slide, const std::string& key) const;
  [[nodiscard]] io::Location where(const Slide& slide, const std::string& key) const;
};

}  // namespace trammel::wiring
