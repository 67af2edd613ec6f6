#include "realtime/table_exchange.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <random>
#include <thread>
#include <vector>

namespace trammel::rt {
namespace {

// Three cycles' worth of one number, so that a mixture of two tables shows.
struct UniformTable {
  static constexpr std::uint64_t unsound = 666'666;
  static constexpr std::size_t check_steps = 2;
  [[nodiscard]] bool check(std::size_t step) const { return step == 0 || words[0] != unsound; }
  std::array<std::uint64_t, 3000> words{};
};

class TableExchange : public ::testing::Test {
 public:
  std::uint64_t send(std::uint32_t number) {
    UniformTable table;
    table.words.fill(number);
    return offer(mailbox, std::as_bytes(std::span(&table, 1)), number);
  }

  int changes_in(int cycles) {
    int changes = 0;
    for (int cycle = 0; cycle < cycles; ++cycle) {
      changes += reader.poll() ? 1 : 0;
    }
    return changes;
  }

  [[nodiscard]] bool holds(std::uint64_t number) const {
    return reader.id() == number && std::ranges::count(reader.table().words, number) == 3000;
  }

  std::vector<std::uint64_t> memory = std::vector<std::uint64_t>(mailbox_size(sizeof(UniformTable)) / 8);
  Mailbox& mailbox = make_mailbox(memory.data(), 1, sizeof(UniformTable));
  TableReader<UniformTable> reader{mailbox};
};

TEST_F(TableExchange, TakesATableOnceAndAnswers) {
  EXPECT_EQ(changes_in(10), 0);
  const std::uint64_t serial = send(7);
  EXPECT_EQ(changes_in(3), 0);
  EXPECT_TRUE(holds(0));
  EXPECT_EQ(changes_in(20), 1);
  EXPECT_TRUE(holds(7));
  EXPECT_EQ(mailbox.taken, serial);
  EXPECT_EQ(mailbox.answered, serial);
  EXPECT_EQ(mailbox.in_force, 7U);
}

TEST_F(TableExchange, RefusesAnUnsoundTableAndKeepsTheOld) {
  const std::uint64_t good = send(7);
  changes_in(10);
  const std::uint64_t bad = send(UniformTable::unsound);
  EXPECT_EQ(changes_in(10), 0);
  EXPECT_TRUE(holds(7) && reader.refused());
  EXPECT_EQ(mailbox.taken, good);
  EXPECT_EQ(mailbox.answered, bad);
  send(8);
  EXPECT_EQ(changes_in(10), 1);
  EXPECT_TRUE(holds(8) && !reader.refused());
}

TEST_F(TableExchange, RefusesATableWithAnyOneBitFlipped) {
  send(7);
  changes_in(10);
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    send(9);
    const std::size_t word = random() % 3000;
    mailbox.buffer()[word] ^= std::uint64_t{1} << (random() % 64);
    ASSERT_EQ(changes_in(10), 0);
    ASSERT_TRUE(holds(7) && reader.refused());
  }
}

TEST_F(TableExchange, AWriterThatDiesHalfWayChangesNothing) {
  for (int head_start = 0; head_start < 3; ++head_start) {
    send(7);
    changes_in(10);
    send(8);
    changes_in(head_start);
    mailbox.offered = 0;  // the next writer has begun, and gets no further than this
    mailbox.buffer()[2500] = 9;
    EXPECT_EQ(changes_in(20), 0);
    EXPECT_TRUE(holds(7) && !reader.refused());
  }
}

TEST_F(TableExchange, AReaderNeverSeesAMixtureWhileAWriterRaces) {
  constexpr std::uint32_t last = 600;
  std::atomic<int> cycles = 0;
  std::atomic<bool> sent = false;
  std::thread writer([&] {
    std::mt19937 random(2);
    for (std::uint32_t number = 1; number <= last; ++number) {
      send(number);
      // Some tables are overtaken while they are copied, and some get through.
      const int until = cycles + static_cast<int>(random() % 8);
      while (cycles < until) {
        std::this_thread::sleep_for(std::chrono::microseconds(1));
      }
    }
    sent = true;
  });
  int taken = 0;
  int wrong = 0;
  while (!sent || mailbox.answered != mailbox.last_serial) {
    if (reader.poll()) {
      ++taken;
      wrong += holds(reader.id()) ? 0 : 1;
    }
    wrong += reader.refused() ? 1 : 0;
    ++cycles;
    std::this_thread::sleep_for(std::chrono::microseconds(1));
  }
  writer.join();
  EXPECT_TRUE(holds(last));
  EXPECT_EQ(wrong, 0);
  EXPECT_GT(taken, 50);
}

}  // namespace
}  // namespace trammel::rt
