// What HAL holds after a series of commands: components, signals, values, and the order of functions.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "wiring/hal_script.h"

namespace trammel::wiring {

/// A command that HAL would refuse, because an earlier one took the pin or made the signal.
struct Clash {
  io::Location where;
  std::string name;
  io::Location earlier;
};

class Netlist {
 public:
  /// Commands that change none of this are passed over.
  void apply(const std::vector<HalCommand>& commands);

  /// Empty if the pin is not linked.
  [[nodiscard]] std::string signal_of(const std::string& pin) const;
  /// The other pins on this pin's signal.
  [[nodiscard]] std::vector<std::string> neighbours(const std::string& pin) const;
  /// Whether two pins are on one signal.
  [[nodiscard]] bool joined(const std::string& pin, const std::string& other) const;
  /// The constant that a pin or its signal was given.
  [[nodiscard]] std::optional<double> value_of(const std::string& pin) const;
  /// The `loadrt` command of a module, or null.
  [[nodiscard]] const HalCommand* loading_of(const std::string& module) const;
  /// The thread that runs a function; empty if none does.
  [[nodiscard]] std::string thread_of(const std::string& function) const;
  /// In the order in which they run.
  [[nodiscard]] std::vector<std::string> functions_of(const std::string& thread) const;
  /// The last command that linked or set a pin, or added a function; nowhere if none did.
  [[nodiscard]] io::Location where(const std::string& name) const;
  [[nodiscard]] const std::vector<Clash>& clashes() const { return clashes_; }

 private:
  void link(const std::string& pin, const std::string& signal, const io::Location& where);
  void apply(const HalCommand& command);
  void add_function(const std::vector<std::string>& words);

  std::map<std::string, std::string> links_;  // from pin to signal
  std::map<std::string, std::string> pin_values_;
  std::map<std::string, std::string> signals_;  // with their values, if set
  std::map<std::string, HalCommand> modules_;
  std::map<std::string, std::vector<std::string>> threads_;
  std::map<std::string, io::Location> places_;  // of pins, functions and signals
  std::vector<Clash> clashes_;
};

/// The pins that a command links, unlinks or sets.
std::vector<std::string> pins_changed_by(const HalCommand& command);

/// The value of `name=value` among a command's words.
std::optional<std::string> argument_of(const std::vector<std::string>& words, std::string_view name);

}  // namespace trammel::wiring
