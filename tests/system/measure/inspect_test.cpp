#include <gtest/gtest.h>

#include "io/csv.h"
#include "io/file.h"
#include "support/files.h"
#include "support/run.h"
#include "system/measure/probing_rig.h"

namespace trammel::test {
namespace {

constexpr const char* boss_program = R"(G21 G90 G17 T1 M6
M3 S1000
G0 X-15 Y-15 Z5
G1 Z-8 F300
G41 G1 X0 Y-5
Y20
X30
Y0
X-5
G40 G1 X-15 Y-15
G0 Z5
M2
)";

TEST(InspectCommand, FindsWhatIsLeftOnWallsAndPointsUnderATurnedWorkOffset) {
  // The boss of 30 x 20 has 0.04 mm too much on its +X wall, and 0.015 mm too little on top.
  const metrology::Placement work =
      metrology::placement_from({200, 100, -150}, {0, 0, 20 * io::radians_per_degree});
  Rig rig(quick_perfect_mill({machine::plant::moved(machine::plant::box({0, 0, -20}, {30.04, 20, -0.015}),
                                                    {work.x_axis, work.y_axis, work.z_axis}, work.origin)}));
  rig.controller.mdi("G10 L2 P1 X200 Y100 Z-150 R20");
  const io::TempDir folder;
  const auto inspect = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"inspect", "--ball=6", "--json"});
    return run_trammel(with_quick_feeds(arguments), {.folder = folder.path()});
  };

  std::vector<std::string> walls{folder.write("boss.ngc", boss_program),
                                 "--tool=1:flat:6",
                                 "--spacing=18",
                                 "--levels=2",
                                 "--report=walls.html",
                                 "--tolerance=0.02"};
  const io::ProcessResult failed = inspect(walls);
  ASSERT_EQ(failed.status, 3) << failed.err;
  EXPECT_EQ(json_number(failed.out, "missing"), 0);
  const io::Csv rows = io::Csv::read(folder / "inspection.csv", {"x", "z", "nx", "error", "verdict"});
  EXPECT_GE(rows.size(), 8U);
  for (const io::CsvRow& row : rows) {
    const bool oversize = row.number("nx") > 0.5;
    EXPECT_NEAR(row.length("error"), oversize ? 0.04 : 0, 0.0012) << row.text("name");
    EXPECT_EQ(row.text("verdict"), oversize ? "fail" : "pass");
  }
  EXPECT_TRUE(contains(contents(folder / "walls.html"), "<svg"));
  walls.back() = "--tolerance=-0.005,0.05";
  walls.emplace_back("--collect");
  EXPECT_EQ(inspect(walls).status, 0);

  const std::string points =
      folder.write("points.csv", "x,y,z,nx,ny,nz,Radial depth\n10,10,0,0,0,1,1.5\n50,10,0,0,0,2,2\n");
  rig.controller.run(json_text(inspect({points, "-o", "top.csv", "--write-only"}).out, "cycle"));
  EXPECT_EQ(inspect({points, "-o", "top.csv", "--collect"}).status, 3) << "the second point is in the air";
  const io::Csv top = io::Csv::read(folder / "top.csv", {"error", "radial_depth"});
  EXPECT_NEAR(top.rows()[0].length("error"), -0.015, 0.0012);
  EXPECT_EQ(top.rows()[0].number("radial_depth"), 1.5);
  EXPECT_EQ(top.rows()[1].text("verdict"), "missing");
  EXPECT_FALSE(machine::plant::crashed());
}

}  // namespace
}  // namespace trammel::test
