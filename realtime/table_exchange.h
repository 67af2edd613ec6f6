#pragma once

// How a table gets from userspace to the servo thread, with no lock and no waiting.
//
// The writer fills a spare buffer in shared memory and publishes it under a new serial number. The
// reader copies it into memory of its own, a piece each cycle, and checks the copy. Only then does
// it change tables, and answer. The table in force is never in shared memory, so neither a writer
// that dies nor one that misbehaves can touch it. Writers must take turns among themselves.
//
// A table type is trivially copyable, corrects nothing as constructed, and has
//   static constexpr TableFormat format;
//   static constexpr std::size_t check_steps;
//   bool check(std::size_t step) const;  // false if unsound; steps run in order, one a cycle

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

namespace trammel::rt {

struct TableFormat {
  const char* component;  // the HAL module that reads it
  int key;                // shared memory key of instance 0; the others count up from it
  std::uint32_t version;  // raise it whenever the table's layout or meaning changes
};

inline constexpr int max_instances = 16;

using SharedWord = std::atomic<std::uint64_t>;
static_assert(SharedWord::is_always_lock_free && std::atomic<double>::is_always_lock_free);

// The head of the shared memory. The spare buffer follows it.
struct Mailbox {
  static constexpr std::uint64_t ready_mark = 0x3130'4c4d'4d41'5254;  // "TRAMML01"

  // Set once, when the module loads.
  SharedWord ready;
  std::uint64_t version = 0;
  std::uint64_t table_size = 0;
  std::array<char, 64> instance{};  // "volcomp.0"
  std::array<char, 4096> store{};   // the folder in which userspace keeps this instance's tables

  // Set by the writer.
  SharedWord last_serial;  // the last handed out
  SharedWord offered;      // serial of the table in the buffer; 0 while the buffer changes
  SharedWord id;           // the writer's name for that table; 0 is "no table"
  SharedWord checksum;

  // Set by the reader.
  SharedWord polls;           // counts servo cycles; 0 until the thread has run
  SharedWord in_force;        // id of the table in force
  SharedWord taken;           // serial of the table in force
  SharedWord answered;        // serial of the last offer that was taken or refused
  std::atomic<double> limit;  // the largest correction that the reader applies, mm; 0 if unknown

  [[nodiscard]] SharedWord* buffer();
};

constexpr std::size_t mailbox_size(std::size_t table_size) { return sizeof(Mailbox) + table_size; }

// Makes an empty mailbox in mailbox_size(table_size) bytes. Writers ignore it until it is `ready`.
Mailbox& make_mailbox(void* memory, std::uint32_t version, std::size_t table_size);

// Publishes a table of the mailbox's table_size and returns its serial.
std::uint64_t offer(Mailbox& mailbox, std::span<const std::byte> table, std::uint32_t id);

// The reader's copying, apart from the table's type.
class TableTransfer {
 public:
  enum class State { Idle, Copying, Copied, Damaged };

  explicit TableTransfer(Mailbox& mailbox) : mailbox_(&mailbox) {}

  // Copies one more piece of the table on offer. Stays Copied or Damaged until answer(), or until the offer
  // changes.
  State advance(std::span<std::byte> copy);
  void answer(bool take);

  [[nodiscard]] std::uint32_t id() const { return id_in_force_; }
  [[nodiscard]] std::uint32_t serial() const { return serial_in_force_; }

 private:
  Mailbox* mailbox_;
  State state_ = State::Idle;
  std::uint64_t polls_ = 0;
  std::uint64_t serial_ = 0;
  std::uint64_t id_ = 0;
  std::uint64_t sum_ = 0;
  std::size_t words_done_ = 0;
  std::uint32_t id_in_force_ = 0;
  std::uint32_t serial_in_force_ = 0;
};

template <class Table>
class TableReader {
  static_assert(std::is_trivially_copyable_v<Table> && sizeof(Table) % sizeof(SharedWord) == 0);

 public:
  explicit TableReader(Mailbox& mailbox) : transfer_(mailbox) {}

  // Call once a cycle. True in the cycle in which table() changes.
  bool poll() {
    Table& spare = tables_[1 - current_];
    const auto state = transfer_.advance(std::as_writable_bytes(std::span(&spare, 1)));
    if (state == TableTransfer::State::Idle || state == TableTransfer::State::Copying) {
      step_ = 0;
      return false;
    }
    const bool sound = state == TableTransfer::State::Copied && spare.check(step_);
    if (sound && ++step_ < Table::check_steps) {
      return false;
    }
    step_ = 0;
    refused_ = !sound;
    if (sound) {
      current_ = 1 - current_;
    }
    transfer_.answer(sound);
    return sound;
  }

  [[nodiscard]] const Table& table() const { return tables_[current_]; }
  [[nodiscard]] std::uint32_t id() const { return transfer_.id(); }  // 0: no table
  [[nodiscard]] std::uint32_t serial() const { return transfer_.serial(); }
  [[nodiscard]] bool refused() const { return refused_; }  // the last offer was unsound

 private:
  TableTransfer transfer_;
  std::size_t current_ = 0;
  std::size_t step_ = 0;
  bool refused_ = false;
  std::array<Table, 2> tables_{};
};

}  // namespace trammel::rt
