#pragma once

#include <string>

namespace trammel::machine {

// Reads and sets the pins, parameters and signals of the running HAL by name, as halcmd's getp and
// setp do. Bits are 0 and 1. Failures throw io::Error. Any number of these may exist in a process.
class HalClient {
 public:
  HalClient();  // throws unless running()
  ~HalClient();
  HalClient(const HalClient&) = delete;
  HalClient& operator=(const HalClient&) = delete;
  HalClient(HalClient&&) = delete;
  HalClient& operator=(HalClient&&) = delete;

  // Whether LinuxCNC or halrun is up.
  static bool running();

  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] bool linked(const std::string& pin) const;  // to a signal
  [[nodiscard]] double get(const std::string& name) const;
  [[nodiscard]] bool get_bit(const std::string& name) const { return get(name) != 0; }

  // On a linked pin this sets the signal, which lasts only if no other pin writes to it.
  void set(const std::string& name, double value) const;
};

}  // namespace trammel::machine
