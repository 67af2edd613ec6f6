#include "io/file.h"

#include <sys/resource.h>

#include <csignal>

#include "io/process.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel::io {
namespace {

namespace fs = std::filesystem;

TEST(File, ReplacingKeepsPermissionsAndLinks) {
  const TempDir folder;
  const fs::path real = folder.write("real", "old");
  fs::permissions(real, fs::perms(0640));
  fs::create_symlink("real", folder / "link");
  write_atomic(folder / "link", "new");
  EXPECT_TRUE(fs::is_symlink(folder / "link"));
  EXPECT_EQ(test::contents(real), "new");
  EXPECT_EQ(fs::status(real).permissions(), fs::perms(0640));
}

TEST(File, AFailedWriteLeavesTheOldFileAndNoOther) {
  const TempDir folder;
  const fs::path path = folder.write("table", "old");
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{100, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string message = test::error_from([&] { write_atomic(path, std::string(1000, 'x')); });
  setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_TRUE(test::contains(message, "table: cannot write"));
  EXPECT_EQ(test::contents(path), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

TEST(File, KnowsOneFileUnderTwoNames) {
  const TempDir folder;
  fs::create_hard_link(folder.write("a", ""), folder / "hard");
  fs::create_symlink("later", folder / "soft");
  EXPECT_TRUE(same_file(folder / "a", folder / "hard"));
  EXPECT_TRUE(same_file(folder / "soft", folder / "./later"));
  EXPECT_FALSE(same_file(folder / "a", folder / "later"));
}

TEST(File, RefusesWhatIsTooLargeOrNoFile) {
  EXPECT_TRUE(test::contains(test::error_from([] { read_bytes("/dev/zero", 1U << 20U); }), "limit of 1 MB"));
  EXPECT_TRUE(test::contains(test::error_from([] { read_bytes("/", 1U << 20U); }), "Is a directory"));
}

TEST(Process, PassesArgumentsAsTheyAre) {
  const ProcessResult result = run_process({"sh", "-c", "cat; echo \"$1$WORD\" >&2; exit 3", "sh", "$(a b)"},
                                           {.environment = {"WORD=!"}, .input = "in"});
  EXPECT_EQ(result.status, 3);
  EXPECT_EQ(result.out, "in");
  EXPECT_EQ(result.err, "$(a b)!\n");
}

}  // namespace
}  // namespace trammel::io
