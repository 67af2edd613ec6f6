#pragma once

// The one place where modules meet HAL. A module is a class with a constructor from Instance&:
//
//   class Gain {
//    public:
//     explicit Gain(hal::Instance& hal) : in_(hal.input<double>("in")), out_(hal.output<double>("out")) {
//       hal.function<&Gain::update>("update", this);
//     }
//     void update(double period) { out_.set(2 * in_.get()); }
//     ...
//   };
//   TRAMMEL_HAL_MODULE(gain, Gain)
//
// It then takes names= or count=, as LinuxCNC's own do. Constructors may allocate, and
// destructors run when the module unloads.

#include <hal.h>
#include <rtapi.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "realtime/table_exchange.h"
#include "realtime/vec3.h"

namespace trammel::hal {

// T is bool, double, std::int32_t or std::uint32_t.
template <class T>
class Pin {
 public:
  Pin() = default;
  explicit Pin(volatile T* const* slot) : slot_(slot) {}

  [[nodiscard]] T get() const { return **slot_; }
  void set(T value) const { **slot_ = value; }

 private:
  volatile T* const* slot_ = nullptr;  // in HAL's memory; linking a signal repoints it
};

struct Vec3Pins {
  Pin<double> x, y, z;

  [[nodiscard]] Vec3 get() const { return {x.get(), y.get(), z.get()}; }
  void set(const Vec3& value) const {
    x.set(value.x);
    y.set(value.y);
    z.set(value.z);
  }
};

// A loadrt argument: one value for all instances, or one for each, between commas.
using Argument = std::array<char*, rt::max_instances>;

// Shows an error in the operator's interface. RTAPI queues it, so the servo thread may call this.
inline void tell_operator(const std::string& instance, const char* text) {
  rtapi_print_msg(RTAPI_MSG_ERR, "%s: %s\n", instance.c_str(), text);
}

// One instance while it is set up. After a failure, calls stay harmless and loadrt fails.
class Instance {
 public:
  Instance(int component, std::string name, int index, std::vector<int>& segments)
      : component_(component), name_(std::move(name)), index_(index), segments_(&segments) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] int component() const { return component_; }  // HAL's id of the module
  [[nodiscard]] int index() const { return index_; }
  [[nodiscard]] bool failed() const { return failed_; }

  void fail(const std::string& why) {
    if (!failed_) {
      tell_operator(name_, why.c_str());
    }
    failed_ = true;
  }

  [[nodiscard]] std::string argument(const Argument& values, const char* fallback) const {
    const char* own = values[static_cast<std::size_t>(index_)];
    const char* shared = values[0] != nullptr ? values[0] : fallback;
    return own != nullptr ? own : shared;
  }

  template <class T>
  Pin<T> input(const std::string& pin, T initial = {}) {
    return make_pin(pin, HAL_IN, initial);
  }
  template <class T>
  Pin<T> output(const std::string& pin, T initial = {}) {
    return make_pin(pin, HAL_OUT, initial);
  }
  template <class T>
  Pin<T> in_out(const std::string& pin, T initial = {}) {
    return make_pin(pin, HAL_IO, initial);
  }

  // PIN-x, PIN-y and PIN-z.
  Vec3Pins input_xyz(const std::string& pin) {
    return {input<double>(pin + "-x"), input<double>(pin + "-y"), input<double>(pin + "-z")};
  }
  Vec3Pins output_xyz(const std::string& pin) {
    return {output<double>(pin + "-x"), output<double>(pin + "-y"), output<double>(pin + "-z")};
  }

  // Exports `void T::method(double period_in_seconds)` as NAME.suffix, or as NAME if that is empty.
  template <auto method, class T>
  void function(const std::string& suffix, T* object) {
    const std::string full = suffix.empty() ? name_ : name_ + "." + suffix;
    const auto call = [](void* self, long period) {
      (static_cast<T*>(self)->*method)(static_cast<double>(period) * 1e-9);
    };
    if (!failed_ && hal_export_funct(full.c_str(), call, object, 1, 0, component_) != 0) {
      fail("cannot export the function " + full);
    }
  }

  // RTAPI shared memory that lasts until the module unloads. Null after a failure.
  void* shared_memory(int key, std::size_t size) {
    void* memory = nullptr;
    const int segment = rtapi_shmem_new(key, component_, size);
    if (segment >= 0) {
      segments_->push_back(segment);
    }
    if (segment < 0 || rtapi_shmem_getptr(segment, &memory) != 0) {
      fail("cannot get shared memory");
      return nullptr;
    }
    return memory;
  }

 private:
  template <class T>
  static constexpr hal_type_t type_of() {
    if constexpr (std::is_same_v<T, bool>) {
      return HAL_BIT;
    } else if constexpr (std::is_same_v<T, double>) {
      return HAL_FLOAT;
    } else if constexpr (std::is_same_v<T, std::int32_t>) {
      return HAL_S32;
    } else {
      static_assert(std::is_same_v<T, std::uint32_t>, "HAL has no such type");
      return HAL_U32;
    }
  }

  template <class T>
  Pin<T> make_pin(const std::string& pin, hal_pin_dir_t direction, T initial) {
    const std::string full = name_ + "." + pin;
    void* slot = failed_ ? nullptr : hal_malloc(sizeof(void*));
    if (slot == nullptr ||
        hal_pin_new(full.c_str(), type_of<T>(), direction, static_cast<void**>(slot), component_) != 0) {
      fail("cannot make the pin " + full);
      static volatile T nowhere{};
      static volatile T* const nowhere_slot = &nowhere;
      return Pin<T>(&nowhere_slot);
    }
    const Pin<T> made(static_cast<volatile T* const*>(slot));
    made.set(initial);
    return made;
  }

  int component_;
  std::string name_;
  int index_;
  std::vector<int>* segments_;
  bool failed_ = false;
};

// The writing end of a HAL stream. `types` has a letter for each field, as sampler's cfg= has.
class Stream {
 public:
  Stream(Instance& hal, int key, int depth, const char* types)
      : open_(!hal.failed() && hal_stream_create(&stream_, hal.component(), key, depth, types) == 0) {
    if (!open_) {
      hal.fail("cannot make the stream");
    }
  }
  ~Stream() {
    if (open_) {
      hal_stream_destroy(&stream_);
    }
  }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  Stream(Stream&&) = delete;
  Stream& operator=(Stream&&) = delete;

  // Each field is a double or a bool. False if the stream is full.
  template <class... Fields>
  bool write(Fields... fields) {
    std::array record{field(fields)...};
    return hal_stream_write(&stream_, record.data()) == 0;
  }

 private:
  static hal_stream_data field(double value) { return {.f = value}; }
  static hal_stream_data field(bool value) { return {.b = value}; }

  hal_stream_t stream_{};
  bool open_;
};

template <class Component>
class Module {
 public:
  int load(const char* module, const Argument& names, int count) {
    if (count < 0 || count > rt::max_instances || (count > 0 && names[0] != nullptr)) {
      rtapi_print_msg(RTAPI_MSG_ERR, "%s: give names= or count=, for at most %d instances\n", module,
                      rt::max_instances);
      return -EINVAL;
    }
    component_ = hal_init(module);
    if (component_ < 0) {
      return component_;
    }
    for (int index = 0; index < rt::max_instances; ++index) {
      const char* given = names[static_cast<std::size_t>(index)];
      if (given == nullptr && index > 0 && index >= count) {
        break;
      }
      Instance instance(component_, given != nullptr ? given : module + ("." + std::to_string(index)), index,
                        segments_);
      instances_.push_back(std::make_unique<Component>(instance));
      if (instance.failed()) {
        unload();
        return -EINVAL;
      }
    }
    return hal_ready(component_);
  }

  void unload() {
    hal_exit(component_);  // first, since it takes the functions out of their threads
    instances_.clear();
    for (const int segment : segments_) {
      rtapi_shmem_delete(segment, component_);
    }
    segments_.clear();
  }

 private:
  int component_ = -1;
  std::vector<std::unique_ptr<Component>> instances_;
  std::vector<int> segments_;
};

}  // namespace trammel::hal

// NOLINTBEGIN(bugprone-macro-parentheses,cppcoreguidelines-macro-usage)
// rtapi_app finds a module's entry points and arguments by these symbols' names.
#define TRAMMEL_HAL_EXPORT __attribute__((visibility("default")))

// Defines `hal::Argument NAME_argument`, filled by `loadrt module NAME=a,b`. Use at global scope.
#define TRAMMEL_HAL_ARGUMENT(name)                                             \
  static trammel::hal::Argument name##_argument{};                             \
  extern "C" {                                                                 \
  TRAMMEL_HAL_EXPORT const char* rtapi_info_type_##name = "s";                 \
  TRAMMEL_HAL_EXPORT void* rtapi_info_address_##name = name##_argument.data(); \
  TRAMMEL_HAL_EXPORT int rtapi_info_size_##name = trammel::rt::max_instances;  \
  }

#define TRAMMEL_HAL_MODULE(module, Component)                           \
  TRAMMEL_HAL_ARGUMENT(names)                                           \
  static int count_argument = 0;                                        \
  static trammel::hal::Module<Component> loaded_module;                 \
  extern "C" {                                                          \
  TRAMMEL_HAL_EXPORT const char* rtapi_info_type_count = "i";           \
  TRAMMEL_HAL_EXPORT void* rtapi_info_address_count = &count_argument;  \
  TRAMMEL_HAL_EXPORT int rtapi_app_main() {                             \
    return loaded_module.load(#module, names_argument, count_argument); \
  }                                                                     \
  TRAMMEL_HAL_EXPORT void rtapi_app_exit() { loaded_module.unload(); }  \
  }
// NOLINTEND(bugprone-macro-parentheses,cppcoreguidelines-macro-usage)
