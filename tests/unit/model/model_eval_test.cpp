#include <gtest/gtest.h>

#include "io/file.h"
#include "support/run.h"

namespace trammel::model {
namespace {

class ModelEvalCommand : public ::testing::Test {
 public:
  [[nodiscard]] io::ProcessResult eval(const std::string& points, std::vector<std::string> flags = {}) const {
    flags.insert(flags.begin(), {"model", "eval", model, folder.write("points.csv", points)});
    return test::run_trammel(flags);
  }

  io::TempDir folder;
  std::string model = folder.write("machine.toml", R"(format = 1
measured = {low = [0, 0, 0], high = [400, 400, 400]}
terms.EXX = {positions = [0, 400], values = [0, 0.04], reverse = [0.01, 0.05]}
terms.EAZ = {positions = [0], values = [1e-4]}
terms.drift_z.value = -0.0254
)");
};

TEST_F(ModelEvalCommand, PrintsEachPointWithItsError) {
  const io::ProcessResult result = eval("Z;Y;X\r\n3;2;100,5\r\n0;0;900\r\n");
  EXPECT_EQ(result.out,
            "x,y,z,ex,ey,ez\n"
            "100.500000,2.000000,3.000000,0.015050,0.000000,-0.025400\n"
            "900.000000,0.000000,0.000000,0.045000,0.000000,-0.025400\n");
  EXPECT_TRUE(test::contains(result.err, "1 of 2 points lie outside"));
  EXPECT_EQ(result.status, 0);
}

TEST_F(ModelEvalCommand, TakesInchesAToolAndADirection) {
  const std::string json =
      eval("x,y,z\n10,0,0\n", {"--units=inch", "--tool-offset=0,0,4", "--direction=1,0,0", "--json"}).out;
  EXPECT_NEAR(test::json_number(json, "points/0/ex"), 0.001, 1e-9);
  EXPECT_NEAR(test::json_number(json, "points/0/ey"), 0.0004, 1e-9);
  EXPECT_NEAR(test::json_number(json, "points/0/ez"), -0.001, 1e-9);
}

TEST_F(ModelEvalCommand, PrintsNothingIfARowIsBad) {
  const io::ProcessResult result = eval("x,y,z\n1,2,3\n4,five,6\n");
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.out, "");
  EXPECT_TRUE(test::contains(result.err, "points.csv:3"));
}

}  // namespace
}  // namespace trammel::model
