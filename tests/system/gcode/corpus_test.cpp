// Other people's programs: those of LinuxCNC's package, and real CAM output if it is at hand.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "gcode/rewriter.h"
#include "gcode/tokens.h"
#include "io/error.h"
#include "io/file.h"
#include "io/process.h"
#include "support/files.h"

namespace trammel::gcode {
namespace {

std::vector<std::filesystem::path> programs_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == ".ngc" || entry.path().extension() == ".nc") {
      paths.push_back(entry.path());
    }
  }
  std::ranges::sort(paths);
  return paths;
}

bool linuxcnc_accepts(const std::filesystem::path& path) {
  const io::TempDir home;  // rs274 empties ~/.tool.mmap
  return io::run_process({"rs274", "-v", home / "x.var", "-g", path, "/dev/null"},
                         {.folder = home.path(), .environment = {"HOME=" + home.path().string()}})
             .status == 0;
}

/// Splits or slows moves at random. The rewriter's own check is the judge, and then the path's length.
void expect_random_edits_keep_the_path(const Program& program) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share(0.05, 0.95);
  Rewriter rewriter(program);
  for (std::size_t index = 0; index < program.moves.size(); ++index) {
    const double feed = program.moves[index].feed;
    if (random() % 3 == 0 && obstacle(program, index, Edit::split).empty()) {
      rewriter.split(index, std::array{Piece{share(random), feed * share(random)}, Piece{1, 0}});
    } else if (random() % 2 == 0 && obstacle(program, index, Edit::feed).empty()) {
      rewriter.set_feed(index, feed * share(random));
    }
  }
  const auto total = [](const Program& some) {
    double sum = 0;
    for (const Move& move : some.tool_path()) {
      sum += length(move);
    }
    return sum;
  };
  const Program after = rewriter.finish().program;
  EXPECT_NEAR(total(after), total(program), 1e-5 * total(program));
}

void expect_reads_and_rewrites(const std::filesystem::path& path) {
  SCOPED_TRACE(path);
  Program program;
  try {
    program = read_program(path, {.max_repeats = 300'000});
  } catch (const io::Error& error) {
    EXPECT_TRUE(std::string_view(error.what()).find("endless") != std::string_view::npos ||
                !linuxcnc_accepts(path))
        << error.what();
    return;
  }
  std::string joined;
  for (int line = 1; line <= program.line_count(); ++line) {
    for (const Token& token : tokenize(program.line(line))) {
      joined += token.text;
    }
  }
  EXPECT_TRUE(joined == program.text && Rewriter(program).finish().text == program.text);
  EXPECT_TRUE(!program.notes.empty() || program.text == test::contents(path));
  if (!program.moves.empty()) {
    EXPECT_NO_THROW(expect_random_edits_keep_the_path(program));
  }
}

TEST(Corpus, LinuxCncsPrograms) {
  const auto paths = programs_in("/usr/share/linuxcnc/ncfiles");
  EXPECT_GT(paths.size(), 50U);
  std::ranges::for_each(paths, expect_reads_and_rewrites);
}

TEST(Corpus, CamPrograms) {
  const auto folder = test::shared_path("programs");
  if (!folder) {
    GTEST_SKIP() << "../shared/programs is not there";
  }
  std::ranges::for_each(programs_in(*folder), expect_reads_and_rewrites);
}

}  // namespace
}  // namespace trammel::gcode
