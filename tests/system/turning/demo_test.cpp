#include <gtest/gtest.h>

#include <cmath>

#include "io/file.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel {
namespace {

TEST(TurnDemo, ThePapersCutsAndAShaftComeOutWithinTwoAndAHalfMicrons) {
  const io::TempDir folder;
  const std::string json =
      test::trammel_output({"demo", "turn", "--output", folder.path().string(), "--json"});
  for (const auto& [part, before] :
       {std::pair{"parts/0/", -0.027}, {"parts/1/", -0.011}, {"parts/2/", -0.027}}) {
    const auto figure = [&, key = std::string(part)](const char* name) {
      return test::json_number(json, key + name);
    };
    EXPECT_NEAR(figure("before"), before, 0.001) << part;
    EXPECT_LT(std::abs(figure("after")), 0.0025) << part;
    EXPECT_EQ(figure("gauge_crashed"), 0) << part;
  }
  EXPECT_TRUE(test::contains(test::contents(folder / "turn.html"), "Profile and scan path"));
}

}  // namespace
}  // namespace trammel
