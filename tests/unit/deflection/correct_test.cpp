#include "deflection/correct.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "deflection/shift.h"
#include "deflection/specimen.h"
#include "deflection/trial.h"
#include "io/text.h"
#include "specimen_data.h"
#include "support/run.h"

namespace trammel::deflection {
namespace {

using test::contains;

Model model_of(const std::function<double(double)>& centre, const std::string& direction = "down") {
  return fit_table("radial_depth,z,error,direction,feed,diameter\n" +
                   specimen_rows(centre, 4, 0, "," + direction + ",300,6"))
      .model;
}

Job job_of(const std::string& text, const char* tool = "1:flat:6") {
  const std::array given{stock::parse_cutter(tool)};
  gcode::ReadOptions reading;
  stock::offer_diameters(reading.machine, given);
  gcode::Program program = gcode::parse_program(text, "p.ngc", reading);
  stock::Tools tools = stock::find_cutters(program, given);
  return {std::move(program), std::move(tools)};
}

Options on_stock(const stock::Stock& stock) {
  Options options;
  options.setup.stock.emplace(0, stock);
  return options;
}

// The shift that the true curve asks for.
double true_shift(double depth) {
  double shift = 0;
  for (int n = 0; n < 50; ++n) {
    shift = true_centre(depth + shift);
  }
  return shift;
}

struct Corrected {
  Corrected(const std::string& text, const Options& options, const Model& model = model_of(true_centre),
            const char* tool = "1:flat:6")
      : result(correct(job_of(text, tool), model, options)),
        written(job_of(result.text, tool).program),
        said(io::join(result.warnings, "\n")) {}

  // From the new path of the tool's centre to a point at its height.
  [[nodiscard]] double distance_to(const Vec3& point) const {
    double nearest = HUGE_VAL;
    for (const gcode::Move& move : written.tool_path()) {
      nearest =
          move.kind == gcode::Motion::rapid ? nearest : std::min(nearest, gcode::distance_to(move, point));
    }
    return nearest;
  }
  // Towards a point of the wall.
  [[nodiscard]] double shift_at(double x, double y) const { return 3 - distance_to({x, y, -6}); }

  Correction result;
  gcode::Program written;
  std::string said;
};

std::string cutting(const std::string& start, const std::string& lines) {
  return "G21 G90 S1500 M3 F300\nG0 Z5\n" + start + "\nZ-6\n" + lines + "\nG0 Z5\nM2\n";
}

constexpr stock::Box bar{{0, -30, -10}, {60, 2, 0}};
std::string straight_wall() { return cutting("X-10 Y3", "G1 X70"); }

TEST(Correct, AStraightWallIsGoodToAMicronOrSoAndItsEndsStayPut) {
  const Corrected cut(straight_wall(), on_stock(bar));
  for (int x = 1; x <= 56; x += 5) {
    EXPECT_NEAR(cut.shift_at(x, 0), true_shift(2), 0.0015) << x;
  }
  EXPECT_LT(cut.distance_to({-5, 3, -6}), 0.0011);
  EXPECT_LT(cut.distance_to({70, 3, -6}), 1e-9);
  EXPECT_LT(cut.written.moves.size(), 30);
  EXPECT_EQ(cut.said, "");
}

TEST(Correct, AZMapResolvesAStraightWallToThreeMicrons) {
  for (const double depth : {0.53, 1.37, 2.0}) {
    auto map = std::make_shared<stock::ZMap>(stock::Box{{0, -30, -10}, {60, 6, 0}}, 0.15);
    map->cut({stock::Shape::flat, 10},
             std::vector<stock::Stroke>{{{-10, depth + 5, -6}, {70, depth + 5, -6}}});
    const Corrected cut(straight_wall(), on_stock(stock::Saved{map}));
    for (int x = 6; x <= 51; x += 3) {
      EXPECT_NEAR(cut.shift_at(x, 0), true_shift(depth), 0.003) << depth << " at " << x;
    }
    EXPECT_EQ(cut.said, "");
  }
}

TEST(Correct, DepthRisesInInsideArcsAndFallsOnOutsideOnes) {
  Options roughed = on_stock(trial_plate);
  roughed.roughing.push_back(job_of(trial_program(2, 300, 1500)));
  for (const Options& options : {roughed, Options{.allowance = 2}}) {
    const Corrected cut(trial_program(0, 300, 1500), options);
    const double diagonal = std::numbers::sqrt2 / 2;
    // By the law of cosines between the arc's centre, the tool's, and the point where the tool meets the
    // stock.
    EXPECT_NEAR(cut.shift_at(25 - 7 * diagonal, 33 - 7 * diagonal), true_shift(3), 0.002);
    EXPECT_NEAR(cut.shift_at(46 + 10 * diagonal, 14 - 10 * diagonal), true_shift(3 - (169 + 9 - 144) / 26.0),
                0.002);
    EXPECT_NEAR(cut.shift_at(30, 4), true_shift(2), 0.002);
    EXPECT_EQ(cut.said, "");
    EXPECT_LT(cut.written.moves.size(), 150);  // ten for each of the 15 walls, whose shift swings by 0.1 mm
    for (const gcode::Move& move : cut.written.moves) {
      EXPECT_TRUE(move.end.xyz.x < 47 || move.end.xyz.y > 13 || move.kind == gcode::Motion::arc);
    }
  }
}

TEST(Correct, AddsNoKinks) {
  const Corrected cut(trial_program(0, 300, 1500), Options{.allowance = 2});
  const std::vector<gcode::Move>& moves = cut.written.moves;
  for (std::size_t n = 1; n < moves.size(); ++n) {
    if (moves[n].start.xyz.x > 0 && moves[n].start.xyz.y > 0) {
      EXPECT_LT(norm(gcode::tangent_at(moves[n], 0) - gcode::tangent_at(moves[n - 1], 1)), 0.005)
          << moves[n].line;
    }
  }
}

TEST(Correct, ARoundBossStaysArcs) {
  const Corrected cut(cutting("X-23 Y-10", "G3 X-13 Y0 J10\nG2 I13\nG3 X-23 Y10 I-10"),
                      on_stock(stock::Cylinder{0, 0, 24, -10, 0}));
  EXPECT_NEAR(cut.shift_at(10, 0), true_shift(3 - (169 + 9 - 144) / 26.0), 0.0015);
  EXPECT_LT(cut.written.moves.size(), 30);
}

TEST(Correct, FindsTheSideAndTheDirection) {
  const std::string backwards = cutting("X70 Y3", "G1 X-10");
  EXPECT_NEAR(Corrected(backwards, on_stock(bar), model_of(true_centre, "up")).shift_at(30, 0), true_shift(2),
              0.0015);
  const Corrected mismatched(backwards, on_stock(bar));
  EXPECT_EQ(mismatched.result.text, backwards);
  EXPECT_TRUE(
      contains(mismatched.said, "p.ngc:5: the model was trained only on the other milling direction"));
}

TEST(Correct, LaterPassesMeetWhatEarlierOnesLeft) {
  const Corrected cut(cutting("X-10 Y3.5", "G1 X70\nG0 Z5\nX-10 Y3\nZ-6\nG1 X70"), on_stock(bar));
  EXPECT_NEAR(cut.shift_at(30, 0), true_shift(0.5), 0.0015);
}

TEST(Correct, AimsAtTheCentreOfTheTolerance) {
  Options options = on_stock(bar);
  options.lower = 0.02;
  options.upper = 0.06;
  const Corrected cut(straight_wall(), options);
  const double shift = cut.shift_at(30, 0);
  EXPECT_NEAR(true_centre(2 + shift) - shift, 0.04, 0.0015);
  EXPECT_TRUE(contains(cut.said, "more than the tolerance"));
}

TEST(Correct, ASlotIsLeftAlone) {
  const std::string slot = cutting("X-10 Y-15", "G1 X70");
  const Corrected cut(slot, on_stock(bar));
  EXPECT_LT(cut.result.largest_shift, 1e-9);
  EXPECT_TRUE(contains(cut.said, "slot"));
}

TEST(Correct, NeverGougesTheWallOpposite) {
  // The tool is pulled into its wall, and the slot that it widens leaves it only 0.05 mm to back away.
  Options options = on_stock(stock::Box{{0, -30, -10}, {60, 30, 0}});
  options.roughing.push_back(job_of("G21 F300\nG0 X-10 Y4.05 Z-6\nG1 X70\nM2\n", "1:flat:4"));
  const Corrected cut(straight_wall(), options, model_of([](double depth) { return -true_centre(depth); }));
  EXPECT_GE(cut.distance_to({30, 6.05, -6}), 2.999);
  EXPECT_NEAR(cut.shift_at(30, 0), -0.05, 0.005);
  EXPECT_TRUE(contains(cut.said, "neighbouring wall"));
}

TEST(Correct, SharpCornersOfAPocketGetEachWallsOwnShift) {
  const Corrected cut(cutting("X20 Y10", "G1 Y3\nX37\nY27\nX3\nY3\nX20\nY10"), Options{.allowance = 1});
  EXPECT_NEAR(cut.shift_at(40, 15), true_shift(1), 0.0015);
  EXPECT_GT(cut.shift_at(40, 26), true_shift(1) + 0.05);
  EXPECT_LT(cut.result.largest_shift, true_shift(4.5));
}

TEST(Correct, AToolThatStopsAtTheWallIsNotLeftPressedIntoIt) {
  const Corrected cut(cutting("X-10 Y3", "G1 X30\nG4 P1\nX70"), on_stock(bar));
  EXPECT_LT(cut.distance_to({30, 3, -6}), 1e-9);
}

TEST(Correct, SaysWhatItWasNotTrainedOn) {
  const Corrected cut(cutting("X-10 Y1", "G1 X70 F900"), on_stock(bar), model_of(true_centre), "1:flat:8");
  EXPECT_TRUE(contains(cut.said, "trained on a 6 mm tool"));
  EXPECT_TRUE(contains(cut.said, "feed of 900"));
  EXPECT_TRUE(contains(cut.said, "beyond what the model was trained on"));
}

TEST(Correct, ARunawayIsReportedAndBounded) {
  const Model soft = model_of([](double depth) { return 1.1 * depth; });
  EXPECT_FALSE(solve_shift(soft.directions[0], {0.5}, 0).converged);
  const Corrected cut(straight_wall(), on_stock(bar), soft);
  EXPECT_TRUE(contains(cut.said, "does not converge"));
  EXPECT_TRUE(contains(cut.said, "--max-shift"));
  EXPECT_NEAR(cut.shift_at(30, 0), 0.75, 0.0015);
}

TEST(Specimen, ItsPointsLieOnItsWallsAtTheStatedDepths) {
  for (const Direction direction : {Direction::down, Direction::up}) {
    const SpecimenOptions wanted{.block = {{5, 0, -12}, {65, 30, 0}},
                                 .diameter = 6,
                                 .axial_depth = 6,
                                 .deepest = 3.6,
                                 .feed = 300,
                                 .rpm = 1500,
                                 .direction = direction,
                                 .lowest = 1.2};
    const Specimen specimen = make_specimen(wanted, io::Units::Millimetre);
    const Corrected cut(specimen.program, on_stock(wanted.block),
                        model_of(true_centre, std::string(name_of(direction))));
    EXPECT_FALSE(contains(cut.said, "direction"));
    const inspection::Nominal nominal =
        inspection::parse_points(specimen.points, "points.csv", io::Units::Millimetre);
    for (const inspection::Point& point : nominal.points) {
      Vec3 centre = point.position + point.normal * 3;
      centre.z = -6;
      const Pass& pass = cut.result.passes.at(point.normal.y < 0 ? 2 : 5);
      EXPECT_LT(gcode::distance_to(pass.legs.at(0).path, centre), 1e-4);
      const Station& there = *std::ranges::min_element(
          pass.stations, {}, [&](const Station& station) { return norm(station.at - centre); });
      EXPECT_NEAR(there.cut.radial_depth, std::stod(point.extras[0]), 0.006);
    }
  }
}

}  // namespace
}  // namespace trammel::deflection
