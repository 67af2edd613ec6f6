#include "machine/table_link.h"

#include <sys/shm.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <thread>

#include "io/error.h"
#include "io/text.h"
#include "machine/hal_client.h"

namespace trammel::machine {
namespace {

template <std::size_t size>
std::string mailbox_text(const std::array<char, size>& text) {
  return {text.data(), strnlen(text.data(), size)};
}

}  // namespace

void TableLink::Detach::operator()(rt::Mailbox* mailbox) const { shmdt(mailbox); }

// RTAPI's shared memory is System V's. Its own call would create a segment that is missing.
std::vector<TableLink> TableLink::all(const rt::TableFormat& format) {
  std::vector<TableLink> links;
  for (int index = 0; index < rt::max_instances; ++index) {
    const int segment = shmget(format.key + index, 0, 0);
    if (segment < 0) {
      continue;
    }
    shmid_ds status{};
    if (shmctl(segment, IPC_STAT, &status) != 0 && errno == EACCES) {
      io::fail("{} runs as another user. Run trammel as the user who started LinuxCNC", format.component);
    }
    if (status.shm_nattch == 0 || status.shm_segsz < sizeof(rt::Mailbox)) {
      continue;  // left behind by a LinuxCNC that crashed
    }
    void* memory = shmat(segment, nullptr, 0);
    if (reinterpret_cast<std::intptr_t>(memory) == -1) {
      continue;
    }
    TableLink link(static_cast<rt::Mailbox*>(memory), status.shm_segsz, format);
    if (link.mailbox_->ready == rt::Mailbox::ready_mark) {
      links.push_back(std::move(link));
    }
  }
  return links;
}

TableLink TableLink::open(const rt::TableFormat& format, const std::string& instance) {
  std::vector<TableLink> links = all(format);
  std::vector<std::string> names;
  for (TableLink& link : links) {
    if (link.instance() == instance || (instance.empty() && links.size() == 1)) {
      return std::move(link);
    }
    names.push_back(link.instance());
  }
  if (links.empty()) {
    require_hal();
    io::fail("{} is not loaded. `trammel setup` adds it to a configuration", format.component);
  }
  if (instance.empty()) {
    io::fail("{} has several instances. Choose with --instance: {}", format.component, io::join(names, ", "));
  }
  io::fail("{} has no instance {}, only {}", format.component, io::excerpt(instance), io::join(names, ", "));
}

std::string TableLink::instance() const { return mailbox_text(mailbox_->instance); }

std::filesystem::path TableLink::store() const { return mailbox_text(mailbox_->store); }

std::uint32_t TableLink::in_force() const {
  const bool waiting = !running() && mailbox_->offered != 0;
  return static_cast<std::uint32_t>(waiting ? mailbox_->id.load() : mailbox_->in_force.load());
}

void TableLink::send(std::span<const std::byte> table, std::uint32_t id) const {
  if (mailbox_->version != format_.version || mailbox_->table_size != table.size() ||
      size_ < rt::mailbox_size(table.size())) {
    io::fail(
        "the {} that is running comes from another version of Trammel. Install this one, and restart "
        "LinuxCNC",
        format_.component);
  }
  const std::uint64_t serial = rt::offer(*mailbox_, table, id);
  if (!running()) {
    return;
  }
  settle();
  if (mailbox_->answered != serial) {
    io::fail("{} does not answer: its servo thread has stopped. The table was not changed", instance());
  }
  if (mailbox_->taken != serial) {
    io::fail("{} refused the table as unsound, and keeps the one that it had", instance());
  }
}

void TableLink::settle() const {
  // Counted in pauses and not by the clock, so that a writer that was itself held up does not give up.
  constexpr std::chrono::milliseconds pause{1};
  constexpr int patience = 3000;
  std::uint64_t polls = mailbox_->polls;
  int silent = 0;
  while (running() && mailbox_->offered != 0 && mailbox_->answered != mailbox_->offered) {
    std::this_thread::sleep_for(pause);
    silent = mailbox_->polls == polls ? silent + 1 : 0;
    polls = mailbox_->polls;
    if (silent > patience) {
      mailbox_->offered = 0;
    }
  }
}

}  // namespace trammel::machine
