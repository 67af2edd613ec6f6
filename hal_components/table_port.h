#pragma once

// A module's end of the table exchange, with the pins that every table shows.

#include <unistd.h>

#include <algorithm>
#include <climits>
#include <optional>
#include <string>

#include "hal_components/hal_module.h"
#include "realtime/table_exchange.h"

namespace trammel::hal {

template <class Table>
class TablePort {
 public:
  // `store` is the module's store= argument: the folder in which `trammel load` keeps tables. A
  // relative one starts from where LinuxCNC runs, which is the configuration's folder.
  TablePort(Instance& hal, const Argument& store)
      : loaded_(hal.output<bool>("table-loaded")),
        id_(hal.output<std::uint32_t>("table-id")),
        serial_(hal.output<std::uint32_t>("table-serial")) {
    void* memory = hal.shared_memory(Table::format.key + hal.index(), rt::mailbox_size(sizeof(Table)));
    if (hal.failed()) {
      return;
    }
    mailbox_ = &rt::make_mailbox(memory, Table::format.version, sizeof(Table));
    std::string folder = hal.argument(store, "trammel-tables") + "/" + hal.name();
    if (folder.front() != '/') {
      std::array<char, PATH_MAX> here{};
      if (getcwd(here.data(), here.size()) == nullptr) {
        hal.fail("cannot find the current folder; give store= as an absolute path");
      }
      folder = here.data() + ("/" + folder);
    }
    if (folder.size() >= mailbox_->store.size()) {
      hal.fail("the path of store= is too long");
    }
    folder.copy(mailbox_->store.data(), mailbox_->store.size() - 1);
    hal.name().copy(mailbox_->instance.data(), mailbox_->instance.size() - 1);
    reader_.emplace(*mailbox_);
    mailbox_->ready = rt::Mailbox::ready_mark;
  }

  // The memory outlives the module while a writer has it attached.
  ~TablePort() {
    if (mailbox_ != nullptr) {
      mailbox_->ready = 0;
    }
  }
  TablePort(const TablePort&) = delete;
  TablePort& operator=(const TablePort&) = delete;

  // Call once a cycle. True in the cycle in which table() changes.
  bool poll() {
    if (!reader_->poll()) {
      return false;
    }
    loaded_.set(reader_->id() != 0);
    id_.set(reader_->id());
    serial_.set(reader_->serial());
    return true;
  }

  // Tells `trammel load` the largest correction, in mm, that this instance will apply.
  void set_limit(double limit) { mailbox_->limit.store(limit, std::memory_order_relaxed); }

  [[nodiscard]] const Table& table() const { return reader_->table(); }
  [[nodiscard]] bool loaded() const { return reader_->id() != 0; }
  [[nodiscard]] bool refused() const { return reader_->refused(); }

 private:
  Pin<bool> loaded_;
  Pin<std::uint32_t> id_;
  Pin<std::uint32_t> serial_;
  rt::Mailbox* mailbox_ = nullptr;
  std::optional<rt::TableReader<Table>> reader_;
};

}  // namespace trammel::hal
