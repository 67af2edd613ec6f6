#include "machine/hal_client.h"

#include <hal.h>
#include <sys/shm.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <utility>

#include "io/error.h"

namespace trammel::machine {
namespace {

struct HalItem {
  hal_type_t type = HAL_TYPE_UNSPECIFIED;
  hal_data_u* data = nullptr;
  bool linked = false;

  template <class T>
  [[nodiscard]] volatile T& as() const {
    return *static_cast<volatile T*>(static_cast<void*>(data));
  }
};

std::optional<HalItem> find_hal_item(const std::string& name) {
  HalItem item;
  if (hal_get_pin_value_by_name(name.c_str(), &item.type, &item.data, &item.linked) == 0 ||
      hal_get_param_value_by_name(name.c_str(), &item.type, &item.data) == 0 ||
      hal_get_signal_value_by_name(name.c_str(), &item.type, &item.data, nullptr) == 0) {
    return item;
  }
  return std::nullopt;
}

HalItem hal_item(const std::string& name) {
  const std::optional<HalItem> item = find_hal_item(name);
  if (!item) {
    io::fail("HAL has no pin, parameter or signal named {}", name);
  }
  return *item;
}

// rtapi_init() keeps the address at which it first mapped its counter of ids, even after rtapi_exit()
// has unmapped it, so joining HAL a second time could crash. This holds that address for good, and
// lays the counter of the LinuxCNC that runs now over it.
void hold_id_counter() {
  constexpr key_t counter_key = 0x48484C34;
  static void* const address = [] {
    void* memory = nullptr;
    rtapi_shmem_getptr(rtapi_shmem_new(counter_key, 0, 2 * sizeof(long)), &memory);
    return memory;
  }();
  if (address != nullptr) {
    shmat(shmget(counter_key, 0, 0), address, SHM_REMAP);
  }
}

std::string unique_client_name() {
  static std::atomic<int> count = 0;
  return fmt::format("trammel-{}-{}", getpid(), count++);
}

}  // namespace

// hal_init would create HAL's memory if it were missing, so look for it first.
bool hal_is_running() {
  constexpr key_t hal_key = 0x48414C32;
  shmid_ds status{};
  return shmctl(shmget(hal_key, 0, 0), IPC_STAT, &status) == 0 && status.shm_nattch > 0;
}

void require_hal() {
  if (!hal_is_running()) {
    io::fail("LinuxCNC is not running, or it runs as another user");
  }
}

HalComponent::HalComponent(std::string name) : name_(std::move(name)) {
  require_hal();
  hold_id_counter();
  id_ = hal_init(name_.c_str());
  if (id_ < 0) {
    io::fail("cannot join HAL as {}; is that name in use?", name_);
  }
}

HalComponent::~HalComponent() { hal_exit(id_); }

void HalComponent::add_output(const std::string& pin, Type type) const {
  constexpr std::array types{HAL_BIT, HAL_FLOAT, HAL_S32, HAL_U32};
  const std::string full = name_ + "." + pin;
  void* slot = hal_malloc(sizeof(void*));
  if (slot == nullptr || hal_pin_new(full.c_str(), types.at(static_cast<std::size_t>(type)), HAL_OUT,
                                     static_cast<void**>(slot), id_) != 0) {
    io::fail("cannot make the HAL pin {}", full);
  }
}

void HalComponent::ready() const { hal_ready(id_); }

HalClient::HalClient() : component_(unique_client_name()) { component_.ready(); }

// These need no member, but they do need the attachment to HAL that the object stands for.
bool HalClient::has(const std::string& name) const { return find_hal_item(name).has_value(); }

bool HalClient::linked(const std::string& pin) const { return hal_item(pin).linked; }

double HalClient::get(const std::string& name) const {
  const HalItem item = hal_item(name);
  switch (item.type) {
    case HAL_BIT:
      return item.as<bool>() ? 1 : 0;
    case HAL_FLOAT:
      return item.as<double>();
    case HAL_S32:
      return item.as<std::int32_t>();
    case HAL_U32:
      return item.as<std::uint32_t>();
    default:
      io::fail("{} is not a number or a bit", name);
  }
}

void HalClient::set(const std::string& name, double value) const {
  const HalItem item = hal_item(name);
  if (item.type == HAL_FLOAT) {
    item.as<double>() = value;
  } else if (item.type == HAL_BIT) {
    item.as<bool>() = value != 0;
  } else if (item.type == HAL_S32 && value >= INT32_MIN && value <= INT32_MAX) {
    item.as<std::int32_t>() = static_cast<std::int32_t>(value);
  } else if (item.type == HAL_U32 && value >= 0 && value <= UINT32_MAX) {
    item.as<std::uint32_t>() = static_cast<std::uint32_t>(value);
  } else {
    io::fail("{} cannot hold {}", name, value);
  }
}

}  // namespace trammel::machine
