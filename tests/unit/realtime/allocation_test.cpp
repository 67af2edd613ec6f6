#include <gtest/gtest.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "lobed_table.h"
#include "realtime/compensator.h"
#include "realtime/probe_latch.h"
#include "wavy_table.h"

namespace {
thread_local std::size_t allocations = 0;
}

// Counts at malloc, where operator new and the C library both end up.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
extern "C" void __sanitizer_malloc_hook(const volatile void* /*memory*/, std::size_t /*size*/) {
  ++allocations;
}
#else
extern "C" void* __libc_malloc(std::size_t size);
extern "C" void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}
#endif
// NOLINTEND(bugprone-reserved-identifier,cert-dcl*,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)

namespace trammel::rt {
namespace {

TEST(ServoCycle, AllocatesNothing) {
  const std::size_t at_start = allocations;
  const std::array tables{wavy_table(1), wavy_table(2)};
  ASSERT_GT(allocations, at_start) << "the counter does not count";
  std::vector<std::uint64_t> memory(mailbox_size(sizeof(ErrorTable)) / 8);
  Mailbox& mailbox = make_mailbox(memory.data(), 1, sizeof(ErrorTable));
  const auto reader = std::make_unique<TableReader<ErrorTable>>(mailbox);
  Compensator compensator;
  CompensatorInputs in;
  double largest = 0;

  const std::size_t before = allocations;
  for (std::uint32_t cycle = 0; cycle < 5000; ++cycle) {
    if (cycle % 500 == 0) {
      offer(mailbox, std::as_bytes(std::span(tables[cycle / 500 % 2].get(), 1)), cycle + 1);
    }
    if (reader->poll()) {
      compensator.table_changed(reader->table());
    }
    in.enable = cycle % 700 > 50;
    in.machine_on = cycle % 900 > 50;
    in.homed = cycle % 1100 > 50;
    in.position = Vec3{600, 400, 300} * std::sin(cycle * 0.002);
    in.tool.z = cycle % 333 == 0 ? std::nan("") : 100;
    in.temperatures[1] = cycle < 4000 ? 22 : 85;
    largest = std::max(largest, norm(compensator.update(reader->table(), in, 0.001).offset));
  }
  EXPECT_EQ(allocations, before);
  EXPECT_EQ(reader->serial(), 10U);
  EXPECT_GT(largest, 0.05);
}

TEST(ServoCycle, OfTheProbeAllocatesNothing) {
  const ProbeTable table = lobed_table();
  std::vector<std::uint64_t> memory(mailbox_size(sizeof(ProbeTable)) / 8);
  Mailbox& mailbox = make_mailbox(memory.data(), 1, sizeof(ProbeTable));
  TableReader<ProbeTable> reader(mailbox);
  std::array<LatchJoint, 3> joints{{{0}, {1}, {2}}};
  ProbeLatch latch;
  int corrected = 0;

  const std::size_t before = allocations;
  for (std::uint32_t cycle = 0; cycle < 5000; ++cycle) {
    if (cycle % 500 == 0) {
      offer(mailbox, std::as_bytes(std::span(&table, 1)), cycle + 1);
    }
    reader.poll();
    for (LatchJoint& joint : joints) {
      joint.position += 0.001 * std::sin(cycle * 0.01 * static_cast<double>(joint.axis + 1));
      joint.motor_command = joint.feedback = joint.position;
      joint.error_limit = 0.003;
    }
    const LatchInputs in{true, cycle % 10 > 0, cycle % 10 > 5, {.spindle_angle = cycle * 0.1}, 0.5};
    corrected +=
        latch.update(reader.table(), in, joints, 0.001).value_or(Trip{}).correction != Vec3{} ? 1 : 0;
  }
  EXPECT_EQ(allocations, before);
  EXPECT_GT(corrected, 490);
}

}  // namespace
}  // namespace trammel::rt
