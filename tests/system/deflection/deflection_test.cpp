#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/file.h"
#include "support/run.h"

namespace trammel {
namespace {

// The specimen is cut and probed in LinuxCNC. The verdict is the virtual wall itself, which the network never
// sees.
TEST(Deflection, ACorrectedContourLosesMostOfItsErrorInLinuxCnc) {
  const io::TempDir folder;
  const std::string summary =
      test::trammel_output({"demo", "deflect", "--output", folder.path(), "--places", "2", "--json"});
  fmt::print("{}", summary);
  EXPECT_GT(test::json_number(summary, "true_wall/worst_centre_before"), 0.1);
  EXPECT_GE(test::json_number(summary, "true_wall/removed"), 95);
  EXPECT_GE(test::json_number(summary, "probed_wall/removed"), 95);
  EXPECT_GT(test::json_number(summary, "true_wall/widest_band_after"), 0.01);
}

}  // namespace
}  // namespace trammel
