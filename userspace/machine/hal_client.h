#pragma once

#include <string>

#include "realtime/vec3.h"

namespace trammel::machine {

// Whether LinuxCNC or halrun is up.
bool hal_is_running();
// Throws io::Error unless it is.
void require_hal();

// A userspace component in the running HAL. Failures throw io::Error.
class HalComponent {
 public:
  explicit HalComponent(std::string name);  // throws unless hal_is_running()
  ~HalComponent();
  HalComponent(const HalComponent&) = delete;
  HalComponent& operator=(const HalComponent&) = delete;
  HalComponent(HalComponent&&) = delete;
  HalComponent& operator=(HalComponent&&) = delete;

  // Makes the output pin NAME.pin, before ready(). HalClient::set() writes to it.
  enum class Type { Bit, Float, S32, U32 };
  void add_output(const std::string& pin, Type type) const;
  void ready() const;  // ends a `loadusr -W`

  [[nodiscard]] int id() const { return id_; }

 private:
  std::string name_;
  int id_ = -1;
};

// Reads and sets the pins, parameters and signals of the running HAL by name, as halcmd's getp and
// setp do. Bits are 0 and 1. Failures throw io::Error. Any number of these may exist in a process,
// but none may outlive LinuxCNC.
class HalClient {
 public:
  HalClient();  // throws unless hal_is_running()

  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] bool linked(const std::string& pin) const;  // to a signal
  [[nodiscard]] double get(const std::string& name) const;
  [[nodiscard]] bool get_bit(const std::string& name) const { return get(name) != 0; }

  // PIN-x, PIN-y and PIN-z.
  [[nodiscard]] Vec3 get_xyz(const std::string& pin) const {
    return {get(pin + "-x"), get(pin + "-y"), get(pin + "-z")};
  }

  // On a linked pin this sets the signal, which lasts only if no other pin writes to it.
  void set(const std::string& name, double value) const;

  [[nodiscard]] int id() const { return component_.id(); }  // for hal_stream_attach

 private:
  HalComponent component_;
};

}  // namespace trammel::machine
