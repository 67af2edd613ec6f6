#include "io/file.h"
#include "io/text.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel::test {
namespace {

std::vector<std::string> listed_commands() {
  const std::string help = trammel_output({"--help"});
  std::vector<std::string> names;
  for (const std::string_view line : io::split_lines(help)) {
    if (line.starts_with("  ")) {
      names.emplace_back(line.substr(2, line.find("  ", 2) - 2));
    }
  }
  return names;
}

TEST(CommandLine, TheManualNamesEveryCommandAndFlag) {
  std::string manuals;
  for (const auto& page : std::filesystem::directory_iterator(source_path("docs/man"))) {
    manuals += io::replaced(contents(page.path()), "\\-", "-");
  }
  const std::string overview = contents(source_path("docs/man/trammel.1"));
  ASSERT_GT(listed_commands().size(), 10U);
  for (const std::string& name : listed_commands()) {
    EXPECT_NE(overview.find(name), std::string::npos) << name;
    std::vector<std::string> arguments{"--complete"};
    for (const std::string_view word : io::split_words(name)) {
      arguments.emplace_back(word);
    }
    const std::string flags = trammel_output(arguments);
    for (const std::string_view flag : io::split_words(flags)) {
      EXPECT_NE(manuals.find(flag), std::string::npos) << name << " " << flag;
    }
  }
}

TEST(CommandLine, AMistakeIsNamedAndEndsWithStatus2) {
  for (const auto& [arguments, message] :
       {std::pair<std::vector<std::string>, std::string>{{"polish"}, "\"polish\" is no command"},
        {{"model"}, "model eval"},
        {{"model", "eval", "a"}, "POINTS is required"},
        {{"model", "show", "a", "--colour"}, "--colour"},
        {{"--units", "cubit", "model", "show", "a"}, "--units must be one of mm, inch"},
        {{"model", "eval", "a", "b", "--tool-offset=0,0,nan"}, "--tool-offset must be a number"}}) {
    const io::ProcessResult result = run_trammel(arguments);
    EXPECT_EQ(result.status, 2);
    EXPECT_TRUE(contains(result.err, message));
  }
}

TEST(CommandLine, NeverWritesOverAnInput) {
  const io::TempDir folder;
  const std::string sample = contents(sample_path("machine.toml"));
  std::filesystem::create_symlink(folder.write("machine.toml", sample), folder / "report.html");
  const io::ProcessResult result =
      run_trammel({"model", "show", "machine.toml", "--report", "report.html"}, {folder.path()});
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(contains(result.err, "also an input"));
  EXPECT_EQ(contents(folder / "machine.toml"), sample);
}

}  // namespace
}  // namespace trammel::test
