#pragma once

// Puts tables in force in a running component, and keeps them for the next start and for rollback.
// Any number of processes may do this at once, and any may be killed. Failures throw io::Error and
// leave the table in force and the stored ones as they were.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "realtime/table_exchange.h"

namespace trammel::machine {

using TableBytes = std::vector<std::byte>;

template <class Table>
TableBytes table_bytes(const Table& table) {
  const auto bytes = std::as_bytes(std::span(&table, 1));
  return {bytes.begin(), bytes.end()};
}

// What a component's tables are. See volcomp_table.cpp for one.
struct TableKind {
  rt::TableFormat format;
  // From a file's text. `name` is for messages. `limit` is the largest correction that the
  // component applies, in mm, or 0 if that is not known.
  TableBytes (*compile)(std::string_view text, const std::string& name, double limit);
  // The table that corrects nothing.
  TableBytes (*empty)();
};

struct StoredTable {
  std::uint32_t id = 0;          // a hash of the text, shown on the table-id pin; 0 is "no table"
  std::string source{};          // the file that it came from
  std::string loaded{};          // when, in UTC
  std::filesystem::path copy{};  // the store's copy of the text; empty for "no table"
};

struct TableState {
  std::string instance;  // "volcomp.0"
  std::filesystem::path store;
  bool running = false;        // false until the servo thread starts; then tables take effect
  std::uint32_t in_force = 0;  // id; that of `current`, unless start-up did not restore it
  std::uint64_t serial = 0;
  StoredTable current;
  std::optional<StoredTable> previous;
  std::filesystem::file_time_type changed =
      std::filesystem::file_time_type::min();  // when the store last did
};

// As `status` shows an id, and as halcmd shows the table-id pin: eight hexadecimal digits.
std::string table_id_text(std::uint32_t id);

// The names of the component's instances; none if it is not loaded.
std::vector<std::string> instances(const TableKind& kind);

// In the functions below, an empty `instance` means the only one.
TableState table_state(const TableKind& kind, const std::string& instance = {});

// The text of the table in force, or nothing if there is none.
std::optional<std::string> table_in_force(const TableKind& kind, const std::string& instance = {});

// The text of the table that the next start will restore from an instance's folder. LinuxCNC need not run.
std::optional<std::string> stored_table(const std::filesystem::path& store);

// Returns once the servo thread has taken the table. The one that it replaces becomes `previous`.
TableState load_table(const TableKind& kind, std::string_view text, const std::string& source,
                      const std::string& instance = {});
// The same with no table.
TableState clear_table(const TableKind& kind, const std::string& instance = {});
// Exchanges `current` and `previous`.
TableState roll_back_table(const TableKind& kind, const std::string& instance = {});
// Puts `current` in force, if there is one.
TableState restore_table(const TableKind& kind, const std::string& instance = {});

}  // namespace trammel::machine
