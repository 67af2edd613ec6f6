#pragma once

// The writer's end of the table exchange (realtime/table_exchange.h). Failures throw io::Error.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "realtime/table_exchange.h"

namespace trammel::machine {

class TableLink {
 public:
  // One for each instance of the component in the running HAL.
  static std::vector<TableLink> all(const rt::TableFormat& format);
  // The instance of that name; with no name, the only one.
  static TableLink open(const rt::TableFormat& format, const std::string& instance);

  [[nodiscard]] std::string instance() const;
  [[nodiscard]] std::filesystem::path store() const;
  [[nodiscard]] bool running() const { return mailbox_->polls != 0; }
  [[nodiscard]] double limit() const { return mailbox_->limit; }
  [[nodiscard]] std::uint64_t serial() const { return mailbox_->taken; }
  // The id of the table in force; before the servo thread starts, of the one that will be.
  [[nodiscard]] std::uint32_t in_force() const;

  // Writers must take turns at these two.
  // Returns once the servo thread has taken the table, or at once if that has not started yet.
  void send(std::span<const std::byte> table, std::uint32_t id) const;
  // Waits for the answer to an offer that is still open, as one is after its writer was killed. If
  // the servo thread has stopped, the offer is withdrawn.
  void settle() const;

 private:
  struct Detach {
    void operator()(rt::Mailbox* mailbox) const;
  };
  TableLink(rt::Mailbox* mailbox, std::size_t size, const rt::TableFormat& format)
      : mailbox_(mailbox), size_(size), format_(format) {}

  std::unique_ptr<rt::Mailbox, Detach> mailbox_;
  std::size_t size_;
  rt::TableFormat format_;
};

}  // namespace trammel::machine
