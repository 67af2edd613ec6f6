#include "realtime/table_exchange.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <memory>

// The buffer is guarded as by a sequence lock. Its words are stored with release and loaded with
// acquire, so a reader that saw one word of a newer table also sees that `offered` has changed.

namespace trammel::rt {
namespace {

constexpr std::size_t word_size = sizeof(SharedWord);
constexpr std::size_t words_per_cycle = 1024;

// One-to-one in each argument, so any single wrong word changes the sum.
std::uint64_t add_to_checksum(std::uint64_t sum, std::uint64_t word) {
  return (std::rotl(sum, 29) ^ word) * 0x9e37'79b9'7f4a'7c15 + 1;
}

}  // namespace

SharedWord* Mailbox::buffer() { return static_cast<SharedWord*>(static_cast<void*>(this + 1)); }

Mailbox& make_mailbox(void* memory, std::uint32_t version, std::size_t table_size) {
  Mailbox& mailbox = *std::construct_at(static_cast<Mailbox*>(memory));
  std::uninitialized_value_construct_n(mailbox.buffer(), table_size / word_size);
  mailbox.version = version;
  mailbox.table_size = table_size;
  return mailbox;
}

std::uint64_t offer(Mailbox& mailbox, std::span<const std::byte> table, std::uint32_t id) {
  const std::uint64_t serial = ++mailbox.last_serial;
  mailbox.offered = 0;
  std::uint64_t sum = id;
  for (std::size_t i = 0; i < table.size() / word_size; ++i) {
    std::uint64_t word = 0;
    std::memcpy(&word, &table[i * word_size], word_size);
    mailbox.buffer()[i].store(word, std::memory_order_release);
    sum = add_to_checksum(sum, word);
  }
  mailbox.id = id;
  mailbox.checksum = sum;
  mailbox.offered = serial;
  return serial;
}

TableTransfer::State TableTransfer::advance(std::span<std::byte> copy) {
  mailbox_->polls.store(++polls_, std::memory_order_relaxed);
  const std::uint64_t offered = mailbox_->offered;
  if (state_ == State::Copied || state_ == State::Damaged) {
    if (offered != serial_) {  // withdrawn or overtaken while it was being checked
      state_ = State::Idle;
    }
    return state_;
  }
  if (offered != serial_) {
    serial_ = offered;
    id_ = mailbox_->id;
    sum_ = id_;
    words_done_ = 0;
    state_ = offered == 0 ? State::Idle : State::Copying;
  }
  if (state_ == State::Idle) {
    return state_;
  }

  const std::size_t words = copy.size() / word_size;
  const std::size_t end = std::min(words, words_done_ + words_per_cycle);
  const SharedWord* buffer = mailbox_->buffer();
  std::uint64_t sum = sum_;
  for (std::size_t i = words_done_; i < end; ++i) {
    const std::uint64_t word = buffer[i].load(std::memory_order_acquire);
    std::memcpy(&copy[i * word_size], &word, word_size);
    sum = add_to_checksum(sum, word);
  }
  sum_ = sum;
  words_done_ = end;

  if (end == words) {
    const bool intact = sum == mailbox_->checksum;
    if (mailbox_->offered == serial_) {  // otherwise the next cycle starts over
      state_ = intact ? State::Copied : State::Damaged;
    }
  }
  return state_;
}

void TableTransfer::answer(bool take) {
  if (take) {
    id_in_force_ = static_cast<std::uint32_t>(id_);
    serial_in_force_ = static_cast<std::uint32_t>(serial_);
    mailbox_->in_force = id_;
    mailbox_->taken = serial_;
  }
  mailbox_->answered = serial_;
  state_ = State::Idle;
}

}  // namespace trammel::rt
