#include <gtest/gtest.h>

#include "io/text.h"
#include "specimen_data.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"

namespace trammel::deflection {
namespace {

using test::contains;
using test::error_from;

std::string plain_table(double noise = 0) {
  return "radial_depth,z,error\n" + specimen_rows(true_centre, 2.5, noise);
}

TEST(Fit, LearnsTheBandBetweenNoisyDepths) {
  const Fit fit = fit_table(plain_table(0.001));
  const DirectionModel& milling = fit.model.directions.at(0);
  for (int n = 20; n <= 250; n += 7) {
    EXPECT_NEAR(milling.band({n / 100.0}).centre, true_centre(n / 100.0), 0.0015) << n;
    EXPECT_NEAR(milling.band({n / 100.0}).width, true_width(n / 100.0), 0.003) << n;
  }
  EXPECT_GT(milling.centre.validation_rms, 0.0003);
  EXPECT_LT(milling.centre.validation_rms, 0.002);
  EXPECT_TRUE(fit.warnings.empty());
}

TEST(Fit, ALeftOutErrorIsThatOfASampleOffTheCurve) {
  std::vector<Inputs> samples;
  std::vector<double> values;
  for (int n = 0; n < 21; ++n) {
    samples.push_back({0.1 * n});
    values.push_back(1 + 0.3 * n + (n == 9 ? 0.5 : 0));
  }
  EXPECT_NEAR(train(samples, values).left_out_errors[9], 0.5, 0.02);
}

TEST(Fit, FeedAndDirectionAreInputsWhenTheyVary) {
  const auto scaled = [](double factor) { return [=](double depth) { return factor * true_centre(depth); }; };
  const Fit fit = fit_table(
      "radial_depth,z,error,feed,direction\n" + specimen_rows(scaled(1), 2.5, 0, ",30,climb") +
      specimen_rows(scaled(1.5), 2.5, 0, ",60,Down") + specimen_rows(scaled(-0.2), 2.5, 0, ",30,up"));
  EXPECT_NEAR(fit.model.find(Direction::down)->band({2, 45}).centre, 1.25 * true_centre(2), 0.003);
  EXPECT_NEAR(fit.model.find(Direction::up)->band({2, 30}).centre, -0.2 * true_centre(2), 0.001);
}

TEST(Fit, AChipOnTheWallIsLeftOutAndNamed) {
  const Fit fit = fit_table(plain_table(0.0005) + "1.25,9,0.4\n");
  EXPECT_TRUE(contains(io::join(fit.warnings, ""), "depth 1.250 mm"));
  EXPECT_NEAR(fit.model.directions[0].band({1.25}).centre, true_centre(1.25), 0.001);
}

TEST(Fit, BadTablesAreRefused) {
  EXPECT_TRUE(
      contains(error_from([] { fit_table("radial_depth,z,error\n1,0,0.1\n1,1,0.2\n2,0,0.2\n2,1,0.3\n"); }),
               "at least 4"));
  EXPECT_TRUE(contains(error_from([] { fit_table("radial_depth,z,error\n1,0,120\n"); }), "s.csv:2"));
  EXPECT_TRUE(contains(error_from([] { fit_table("radial_depth,z,error\n-1,0,0.1\n"); }), "s.csv:2"));
}

TEST(Fit, AModelReadsBackAndItsReadersSurviveFuzzing) {
  const Model model = fit_table(plain_table()).model;
  EXPECT_EQ(parse_model(to_toml(model), "tool.toml").directions.at(0).band({1.7}).centre,
            model.directions[0].band({1.7}).centre);
  const std::string sample = test::contents(test::sample_path("tool.toml"));
  EXPECT_NEAR(parse_model(sample, "tool.toml").find(Direction::down)->band({2}).centre, 0.2, 0.1);
  EXPECT_TRUE(test::survives_fuzzing(
      {sample}, [](const std::string& text) { (void)parse_model(text, "x").directions[0].band({1}); }, 300));
  EXPECT_TRUE(test::survives_fuzzing(
      {"radial_depth,z,error\n1,0,.1\n1,1,.2\n2,0,.2\n2,1,.3\n3,0,.3\n3,1,.4\n4,0,.3\n4,1,.5\n"},
      [](const std::string& text) { fit_table(text); }, 300));
}

}  // namespace
}  // namespace trammel::deflection
