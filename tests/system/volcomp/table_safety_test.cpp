#include <fcntl.h>
#include <gtest/gtest.h>
#include <spawn.h>
#include <sys/mount.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <fstream>
#include <future>
#include <random>
#include <thread>

#include "io/paths.h"
#include "io/text.h"
#include "machine/table_link.h"
#include "machine/volcomp_table.h"
#include "model/machine_file.h"
#include "realtime/error_table.h"
#include "support/files.h"
#include "support/random_model.h"
#include "support/run.h"
#include "testbed.h"

namespace trammel::test {
namespace {

namespace fs = std::filesystem;

// Every check is made while a program moves all three axes back and forth.
class TableSafety : public ::testing::Test {
 public:
  void start_moving() {
    bed.controller().start(folder.write("shuttle.ngc",
                                        "G21 G64 F12000\no1 repeat [100000]\nG1 X350 Y40 Z180\nX20 Y300 Z10\n"
                                        "o1 endrepeat\nM2\n"));
    bed.controller().wait_until([](const machine::Status& now) { return now.velocity > 0; }, "motion");
  }

  void TearDown() override {
    EXPECT_EQ(bed.controller().status().activity, machine::Activity::running);
    EXPECT_TRUE(bed.ran_smoothly());
  }

  static std::string table(unsigned seed) { return model::format_machine(random_model(seed, 3)); }
  [[nodiscard]] std::string file(const std::string& text) const { return folder.write("new.toml", text); }
  static std::string in_force() { return machine::table_in_force(machine::volcomp_tables()).value_or(""); }

  // The servo thread, the record and the stored copies all agree.
  void expect_tables(const std::string& current, const std::string& previous) const {
    const machine::TableState state = machine::table_state(machine::volcomp_tables());
    EXPECT_EQ(bed.hal().get("volcomp.0.table-id"), state.current.id);
    EXPECT_TRUE(contents(state.current.copy) == current);
    EXPECT_TRUE(contents(state.previous.value_or(machine::StoredTable{}).copy) == previous);
  }

  void expect_refusal(const std::vector<std::string>& command, const std::string& cause) const {
    const double serial = bed.hal().get("volcomp.0.table-serial");
    const io::ProcessResult result = run_trammel(command);
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(contains(result.err, cause));
    EXPECT_EQ(bed.hal().get("volcomp.0.table-serial"), serial);
  }

  // Two writers at once, 500 tables each.
  void swap_a_thousand_times() {
    const double before = bed.hal().get("volcomp.0.table-serial");
    const auto write = [](unsigned first) {
      int others = 0;
      for (unsigned seed = first; seed < first + 500; ++seed) {
        const std::string name = std::to_string(seed);
        const machine::TableState state = machine::load_table(machine::volcomp_tables(), table(seed), name);
        EXPECT_EQ(state.current.source, name);
        EXPECT_EQ(state.in_force, state.current.id);
        others += state.previous && state.previous->source != std::to_string(seed - 1) ? 1 : 0;
      }
      return others;
    };
    std::array writers{std::async(std::launch::async, write, 1000),
                       std::async(std::launch::async, write, 2000)};
    for (std::future<int>& writer : writers) {
      while (writer.wait_for(std::chrono::seconds(1)) != std::future_status::ready) {
        bed.offsets(0);  // keeps the recorder from filling
      }
    }
    EXPECT_GT(writers[0].get() + writers[1].get(), 2) << "the writers did not overlap";
    EXPECT_EQ(bed.hal().get("volcomp.0.table-serial"), before + 1000);
    EXPECT_EQ(std::distance(fs::directory_iterator(bed.store() / "copies"), {}), 2);
  }

  void load_and_kill(const std::string& text, std::chrono::duration<double> delay) const {
    std::array<std::string, 3> words{io::program_path(), "load", file(text)};
    const std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data(), nullptr};
    posix_spawn_file_actions_t quiet;
    posix_spawn_file_actions_init(&quiet);
    posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t writer = 0;
    const int failure = posix_spawn(&writer, arguments[0], &quiet, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&quiet);
    ASSERT_EQ(failure, 0);
    std::this_thread::sleep_for(delay);
    kill(writer, SIGKILL);
    waitpid(writer, nullptr, 0);
  }

  // The delay hunts for the moment at which the change becomes final, so that kills fall on both sides of it.
  void kill_writers() {
    std::string previous = table(1);
    std::string current = table(2);
    bed.load(previous);
    bed.load(current);
    std::mt19937 random(1);
    double delay = 0.02;
    std::array<int, 2> outcomes{};
    for (unsigned seed = 3; std::min(outcomes[0], outcomes[1]) < 40 && !HasFailure(); ++seed) {
      ASSERT_LT(seed, 1000U);
      load_and_kill(table(seed),
                    std::chrono::duration<double>(delay * std::uniform_real_distribution(0.5, 1.5)(random)));
      const bool changed = in_force() == table(seed);
      if (changed) {
        previous = std::exchange(current, table(seed));
      }
      expect_tables(current, previous);
      ++outcomes[changed ? 1 : 0];
      delay *= changed ? 0.85 : 1.15;
      bed.offsets(0);
    }
  }

  void offer_bad_files() {
    const std::string good = table(3);
    bed.load(table(1));
    bed.load(table(2));
    expect_refusal({"load", file(good.substr(0, good.find("[terms.EZZ]")))}, "cut short");
    expect_refusal({"load", file("")}, "new.toml");
    expect_refusal({"load", file(good.substr(0, 900) + std::string(512, '\0') + good.substr(1412))},
                   "new.toml");
    expect_refusal({"load", file(io::replaced(good, "format = 1", "format = 2"))}, "Use a newer Trammel");
    expect_refusal({"load", file("format = 1\nterms.drift_x.value = nan")}, "new.toml:2");
    expect_refusal({"load", file("format = 1\nterms.drift_x.value = 1.5")}, "max-offset");
    expect_refusal({"load", file("format = 1\nkind = 'tool'")}, "not a table for a running machine");
    expect_tables(table(2), table(1));

    const fs::path copy =
        machine::table_state(machine::volcomp_tables()).previous.value_or(machine::StoredTable{}).copy;
    io::write_atomic(copy, good);
    expect_refusal({"rollback"}, "damaged");
    io::write_atomic(bed.store() / "state.toml", "format = 1\n[curr");
    bed.load(good);
    expect_tables(good, table(2));
  }

  // What a faulty writer could hand over, past the checks of `trammel load`.
  void offer_an_unsound_table() {
    const std::string before = in_force();
    const auto unsound = std::make_unique<rt::ErrorTable>();
    unsound->axes[2].count = 1;
    unsound->axes[2].knots[0].rotation.y = NAN;
    const machine::TableLink link = machine::TableLink::open(rt::ErrorTable::format, "");
    EXPECT_TRUE(contains(error_from([&] { link.send(machine::table_bytes(*unsound), 1); }), "refused"));
    bed.wait_for("volcomp.0.fault-code", 4);
    EXPECT_TRUE(in_force() == before);
    bed.load(table(4));
    bed.wait_for("volcomp.0.fault-code", 0);

    rt::TableFormat newer = rt::ErrorTable::format;
    ++newer.version;
    const auto send = [&] { machine::TableLink::open(newer, "").send(machine::volcomp_tables().empty(), 1); };
    EXPECT_TRUE(contains(error_from(send), "another version"));
  }

  // The sandbox has mounts of its own. The disk has room for no page, and then for the table but not its
  // record.
  void fill_the_disk() {
    ASSERT_EQ(mount("tmpfs", bed.store().c_str(), "tmpfs", 0, "size=1m"), 0) << io::system_reason();
    bed.load(known_table(1));
    bed.load(known_table(2));
    const fs::path ballast = bed.store() / "ballast";
    std::ofstream(ballast) << std::string(2U << 20U, 'x');
    for (int pass = 0; pass < 2; ++pass) {
      expect_refusal({"load", file(known_table(3))}, "No space left");
      expect_refusal({"rollback"}, "No space left");
      expect_tables(known_table(2), known_table(1));
      fs::resize_file(ballast, fs::file_size(ballast) - static_cast<std::size_t>(getpagesize()));
    }
    fs::remove(ballast);
    bed.load(known_table(3));
    expect_tables(known_table(3), known_table(2));
    umount2(bed.store().c_str(), MNT_DETACH);
  }

  io::TempDir folder;
  Testbed bed{{.servo_period = 0.0002}};  // a swap takes 50 cycles
};

TEST_F(TableSafety, TheLastGoodTableSurvivesAndTheOffsetKeepsItsBounds) {
  start_moving();
  swap_a_thousand_times();
  kill_writers();
  offer_bad_files();
  offer_an_unsound_table();
  fill_the_disk();
}

}  // namespace
}  // namespace trammel::test
