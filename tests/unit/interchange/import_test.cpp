#include "interchange/import.h"

#include <gtest/gtest.h>

#include <cmath>

#include "interchange/curves.h"
#include "io/file.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::interchange {
namespace {

using rt::Term;
using test::contains;

Imported imported_from(const std::string& text, const ImportOptions& options = {.axis = 0}) {
  Imported result;
  import_file(text, "f", options, result);
  return result;
}

std::string import_refusal(const std::string& text, const ImportOptions& options = {.axis = 0}) {
  return test::error_from([&] { imported_from(text, options); });
}

std::string laser_file() { return test::contents(test::sample_path("laser.rtl")); }

TEST(Import, ReadsOneErrorAlikeFromEveryFormat) {
  const std::vector<std::pair<std::string, ImportOptions>> files{
      {laser_file(), {.axis = 0}},
      {"Laser position test\nPosition;Forward [µm];Reverse [µm]\n200;10;13\n100;5;10\n0;1;2\n", {.axis = 0}},
      {"nominal,direction,actual\n0,+,0.001\n100,+,100.005\n0,-,0.002\n100,-,100.01\n", {.axis = 0}},
      {"target,direction,error\n-20,up,1\n80,up,5\n-20,down,2\n80,down,10\n",
       {.reading = {.error_unit = 1e-3}, .axis = 0, .shift = 20}},
      {"0 0.001 0.002\n100 100.005 100.010\n", {.axis = 0}},
      {"0 -0.001 -0.002\r\n100\t-0.005 -0.010 # worn here\r\n", {.axis = 0, .comp_type = CompType::Trim}},
      {"x,EXX,EXX_reverse\n0,0.001,0.002\n100,0.005,0.010\n", {}},
      {"term,position,value,reverse,unit\nexx,0,1,2,um\nEXX,100,5,10,µm\n", {}}};
  for (const auto& [text, options] : files) {
    const model::Curve curve = imported_from(text, options).terms.curve(Term::EXX);
    EXPECT_NEAR(curve.at(50, 1), 0.003, 1e-12) << text;
    EXPECT_NEAR(curve.at(50, -1), 0.006, 1e-12) << text;
  }
}

TEST(Import, ReadsAnglesSquarenessAndInches) {
  const model::MachineModel model =
      imported_from("position,ECX (arcsec),EZY,EC0Y (µrad),EAOZ (mm/m)\n0,0,0,30,0.02\n5,,0.001\n10,2,0\n",
                    {.reading = {io::Units::Inch}})
          .terms;
  EXPECT_NEAR(model.curve(Term::ECX).at(127), 4.848137e-6, 1e-12);
  EXPECT_NEAR(model.curve(Term::EZY).at(127), 0.0254, 1e-12);
  EXPECT_DOUBLE_EQ(model.constant(Term::EC0Y).value, 30e-6);
  EXPECT_DOUBLE_EQ(model.constant(Term::EA0Z).value, 20e-6);
  EXPECT_EQ(terms_in(model).size(), 4U);
  EXPECT_DOUBLE_EQ(imported_from("EB0Z\n1e-5\n").terms.constant(Term::EB0Z).value, 1e-5);
}

TEST(Import, NeverGuessesASignAUnitOrAnAxis) {
  EXPECT_TRUE(contains(import_refusal("0 0.001 0.002\n100 0.005 0.01\n"), "--comp-type 1"));
  EXPECT_TRUE(
      contains(import_refusal("0 0 0\n100 100.005 100.01\n", {.axis = 0, .comp_type = CompType::Trim}),
               "--comp-type 0"));
  EXPECT_TRUE(contains(import_refusal("position,error\n0,0\n100,14\n"), "--error-unit um"));
  EXPECT_TRUE(contains(import_refusal("position,ECX\n0,0\n100,14\n"), "f:3: ECX of 14 radians"));
  EXPECT_TRUE(contains(import_refusal("position,ECX,EXC\n0,0,0\n100,0,0\n"), "\"exc\" is none of the 21"));
  EXPECT_TRUE(contains(import_refusal(laser_file(), {}), "--axis"));
  EXPECT_TRUE(
      contains(import_refusal("0 0 0\n100 100 100\n50 50 50\n"), "f:3: the nominal positions must ascend"));
  EXPECT_TRUE(
      contains(imported_from("0 0 0\n\n100 100 100\n").warnings.at(0), "f:2: LinuxCNC stops reading"));
}

TEST(Import, RefusesAnRtlFileThatIsCutShortAndAsksAboutDirections) {
  const std::string text = laser_file();
  EXPECT_TRUE(contains(import_refusal(text.substr(0, text.find("4 1 "))), "run 4 stops after 2"));
  EXPECT_TRUE(contains(import_refusal(text.substr(0, text.find("4 3 "))), "Run-count is 4"));
  const std::string sorted =
      "Target-count:2\nTargets :\n0 10\nRun-count:2\nRun Target Data:\n1 1 1\n1 2 2\n2 1 5\n2 2 6\n";
  EXPECT_TRUE(contains(imported_from(sorted).warnings.at(0), "--alternate"));
  EXPECT_DOUBLE_EQ(
      imported_from(sorted, {.reading = {.alternate = true}, .axis = 0}).terms.curve(Term::EXX).at(10, -1),
      0.006);
}

TEST(Import, SurvivesFuzzing) {
  EXPECT_TRUE(test::survives_fuzzing(
      {laser_file(), "0 0.001 0.002\n100 100.005 100.010\n", "x,EXX,ECX (urad),EC0Y\n0,0,1,1e-5\n9,0.1,2\n"},
      [](const std::string& text) { imported_from(text); }, 300));
}

TEST(Thin, KeepsACornerAndReportsWhatItLoses) {
  std::vector<double> positions(1000);
  for (double next = 0; double& position : positions) {
    position = next++;
  }
  const model::Curve whole =
      sampled(positions, [](double s, double way) { return std::abs(s - 333) + way * std::sin(s / 50); });
  model::Curve thinned = whole;
  const double lost = thin(thinned, 100);
  EXPECT_EQ(thinned.positions.size(), 100U);
  double worst = 0;
  for (const double s : positions) {
    worst = std::max(
        {worst, std::abs(thinned.at(s, 1) - whole.at(s, 1)), std::abs(thinned.at(s, -1) - whole.at(s, -1))});
  }
  EXPECT_NEAR(worst, lost, 1e-9);
  EXPECT_LT(lost, 0.02);
}

TEST(Export, GivesBackAnImportedInchFileAndIncludesExpansion) {
  const io::TempDir folder;
  const std::string rows = "0.00000000 0.00010000 -0.00020000\n10.00000000 0.00050000 0.00030000\n";
  test::trammel_output({"import", "Z=" + folder.write("z.comp", rows).string(), "--comp-type=1",
                        "--units=inch", "-o", folder / "m.toml"});
  test::trammel_output(
      {"export", folder / "m.toml", "--axis=z", "--comp-type=1", "--units=inch", "-o", folder / "back.comp"});
  EXPECT_EQ(test::contents(folder / "back.comp"), rows);
  EXPECT_TRUE(contains(
      test::run_trammel({"import", "Z=" + (folder / "z.comp").string(), "-o", folder / "z.comp"}).err,
      "replace this input"));

  model::MachineModel model;
  model.measured = {{0, 0, 0}, {200, 100, 100}};
  model.constant(Term::ExpansionX).value = 1e-4;
  EXPECT_EQ(format_comp_file(error_along(model, 0, {}), CompType::Actual, io::Units::Millimetre),
            "0.000000 0.000000 0.000000\n200.000000 200.020000 200.020000\n");
}

}  // namespace
}  // namespace trammel::interchange
