#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/file.h"
#include "io/paths.h"
#include "io/text.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel::test {
namespace {

std::string output_of(const std::vector<std::string>& words, const io::ProcessOptions& options = {}) {
  const io::ProcessResult result = io::run_process(words, options);
  EXPECT_EQ(result.status, 0) << io::join(words, " ") << "\n" << result.out << result.err;
  return std::string(io::trim(result.out));
}

class Desktop : public testing::TestWithParam<std::string> {};

TEST_P(Desktop, ThePickerCopiesItAndItsPanelWorksInAxis) {
  if (io::run_process({"sh", "-c", "command -v xvfb-run && command -v xauth"}).status != 0) {
    GTEST_SKIP() << "this needs the packages xvfb and xauth";
  }
  const io::TempDir root;
  const std::string name = GetParam();
  const std::filesystem::path build = io::program_path().parent_path().parent_path();
  output_of({"cmake", "--install", build, "--prefix", "/usr"},
            {.environment = {"DESTDIR=" + root.path().string()}});
  const std::string examples =
      root.path().string() + output_of({"linuxcnc_var", "LINUXCNC_AUX_EXAMPLES"}) + "/trammel";

  // The picker copies by itself only what the user cannot write to.
  const std::filesystem::path copy = output_of(
      {"xvfb-run", "-a", "wish8.6", source_path("tests/system/remaps/pick.tcl"),
       "/usr/lib/tcltk/linuxcnc/bin/pickconfig.tcl", fmt::format("{0}/trammel-{1}/{1}.ini", examples, name)},
      {.environment = {"LINUXCNC_AUX_CONFIGS=" + examples, "debug_pickconfig=1",
                       "HALLIB_DIR=" + output_of({"linuxcnc_var", "HALLIB_DIR"})}});
  ASSERT_TRUE(contains(copy.string(), "/linuxcnc/configs/trammel-" + name + "/"));
  std::filesystem::remove_all(examples);

  EXPECT_TRUE(
      contains(output_of({"xvfb-run", "-a", root / "usr/bin/trammel", "sim", "--gui", "--config", copy, "--",
                          "/usr/bin/python3", source_path("tests/system/remaps/operate_panel.py"), name},
                         {.folder = root.path()}),
               "operated"));
}

INSTANTIATE_TEST_SUITE_P(Sim, Desktop, testing::Values("mill", "lathe", "xyzac"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace trammel::test
