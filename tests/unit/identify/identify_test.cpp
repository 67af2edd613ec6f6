#include "identify/identify.h"

#include <algorithm>

#include "support/hidden_machine.h"
#include "support/run.h"

namespace trammel::identify {
namespace {

using rt::Term;
using test::contains;
using test::HiddenMachine;

constexpr double noise = 0.0005;
const std::vector<CertifiedPoint> columns = test::seventeen_columns();
const std::vector<test::Pose> one_pose{{{380, 215, -250}, {0.1, -0.2, 1.5}}};
const Options known_chain{rt::Chain{0, 1, 2}};

std::vector<Reading> hot_readings(unsigned seed = 1) {
  return test::probe(HiddenMachine::paper_hot(), columns, one_pose, noise, seed);
}

bool lists(const std::vector<Term>& terms, Term term) {
  return std::count(terms.begin(), terms.end(), term) == 1;
}

std::string refusal(const std::vector<Reading>& readings, const Artifact& artifact = {columns}) {
  return test::error_from([&] { identify(readings, artifact, known_chain); });
}

TEST(Identify, RemovesThePapersHotErrorsFromOnePose) {
  for (unsigned seed = 1; seed <= 5; ++seed) {
    const Identification result = identify(hot_readings(seed), {columns});
    EXPECT_GT(test::judge(HiddenMachine::paper_hot(), result).removed(), 0.95) << seed;
    EXPECT_NEAR(result.noise, noise, 0.0002);
    EXPECT_EQ(result.warnings, std::vector<std::string>{});
  }
}

TEST(Identify, FindsThePapersParametersWithinTheirUncertainty) {
  const model::MachineModel model = identify(hot_readings(), {columns}).model;
  for (const auto& [term, truth] : {std::pair{Term::EC0Y, -32e-6},
                                    {Term::EA0Z, 99e-6},
                                    {Term::EB0Z, -72e-6},
                                    {Term::ExpansionX, -10e-6},
                                    {Term::ExpansionY, -40e-6},
                                    {Term::ExpansionZ, -25e-6}}) {
    EXPECT_NEAR(model.constant(term).value, truth, 3 * model.constant(term).uncertainty)
        << rt::term_name(term);
    EXPECT_LT(model.constant(term).uncertainty, 4e-6);
  }
}

TEST(Identify, AddsAlmostNothingToAPerfectMachine) {
  for (unsigned seed = 1; seed <= 5; ++seed) {
    EXPECT_LT(test::judge({}, identify(test::probe({}, columns, one_pose, noise, seed), {columns})).after,
              0.0015);
  }
  EXPECT_LT(test::judge({}, identify(test::probe({}, columns, one_pose, 0, 1), {columns})).after, 1e-9);
}

TEST(Identify, IsExactWithoutNoiseEvenOnASkewedRouter) {
  const HiddenMachine router{.scale = {1e-3, -2e-3, 5e-4}, .squareness = {3e-3, -1e-3, 2e-3}};
  const auto readings = test::probe(router, columns, {{{380, 215, -250}, {170, 20, -100}}}, 0, 1);
  EXPECT_LT(test::judge(router, identify(readings, {columns})).after, 0.0001);
}

TEST(Identify, FindsTheStackingOrderAndTheMotionErrors) {
  HiddenMachine gantry = HiddenMachine::with_21_errors(3);
  gantry.chain = "YXZ";
  const auto grid = test::grid_of({700, 400, 450}, 8, 6, 3);
  const Identification result = identify(test::probe(gantry, grid, one_pose, noise, 1), {grid});
  EXPECT_EQ(model::chain_name(result.model.geometry.chain), "YXZ");
  EXPECT_GT(test::judge(gantry, result).removed(), 0.9);
}

TEST(Identify, FollowsAWavyScrewFromARowOfHoles) {
  HiddenMachine machine;
  machine.motions[0][0] = {.wave = 0.01, .period = 70};
  const auto holes = test::grid_of({600, 0, 0}, 61, 1, 1);
  const Identification result =
      identify(test::probe(machine, holes, {{{380, 215, -250}}}, noise, 1), {holes});
  EXPECT_GT(test::judge(machine, result).removed(), 0.85);
  EXPECT_TRUE(lists(result.unseen, Term::EYY));
}

TEST(Identify, AFlatPlateShowsNoZTerms) {
  const auto plate = test::grid_of({600, 400, 0}, 7, 5, 1);
  std::vector<Reading> readings =
      test::probe(HiddenMachine::paper_hot(), plate, {{{380, 215, -250}}}, noise, 1);
  for (Reading& reading : readings) {
    reading.position.z = -250;  // as commanded, for holes cut on the machine
  }
  const Identification result = identify(readings, {plate});
  for (const Term term : {Term::EZZ, Term::EXZ, Term::EB0Z, Term::EA0Z, Term::ExpansionZ}) {
    EXPECT_TRUE(lists(result.unseen, term)) << rt::term_name(term);
    EXPECT_EQ(result.model.source(term), model::Source::Unseen);
  }
  EXPECT_NEAR(result.model.constant(Term::EC0Y).value, -32e-6, 3e-6);
  EXPECT_NEAR(result.noise, noise, 0.00015);
  EXPECT_LT(result.effective_parameters, 4);
}

TEST(Identify, NamesAnOutlierAndFitsWithoutIt) {
  for (const double miss : {0.01, 0.41, 8.0}) {
    std::vector<Reading> readings = hot_readings();
    readings[6].position.y += miss;
    const std::string message = refusal(readings);
    EXPECT_TRUE(contains(message, "readings.csv:8: feature C7 lies"));
    EXPECT_TRUE(contains(message, "--drop C7"));
    EXPECT_EQ(message.find('\n'), std::string::npos) << message;
    EXPECT_GT(
        test::judge(HiddenMachine::paper_hot(), identify(readings, {columns}, {.drop = {"c7"}})).removed(),
        0.94);
  }
}

TEST(Identify, OutliersDoNotHideEachOther) {
  std::vector<Reading> readings = hot_readings();
  readings[1].position.x += 0.1;
  readings[8].position.z -= 0.1;
  readings[14].position.y += 0.1;
  const std::string message = refusal(readings);
  for (const char* feature : {"C2 ", "C9 ", "C15 "}) {
    EXPECT_TRUE(contains(message, feature));
  }
  EXPECT_EQ(identify(readings, {columns}, {.keep_outliers = true}).warnings.size(), 3U);
}

TEST(Identify, NamesSwappedFeatures) {
  std::vector<Reading> readings = hot_readings();
  std::swap(readings[2].feature, readings[9].feature);
  const std::string message = refusal(readings);
  EXPECT_TRUE(contains(message, "feature C3 "));
  EXPECT_TRUE(contains(message, "feature C10 "));
}

TEST(Identify, RefusesFilesThatDoNotBelongTogether) {
  std::vector<Reading> inches = hot_readings();
  std::vector<Reading> mirrored = hot_readings();
  std::vector<Reading> misnamed = hot_readings();
  for (std::size_t i = 0; i < inches.size(); ++i) {
    inches[i].position *= 1 / 25.4;
    mirrored[i].position.z *= -1;
  }
  misnamed[3].feature = "B4";
  EXPECT_TRUE(contains(refusal(inches), "inches"));
  EXPECT_TRUE(contains(refusal(mirrored), "mirrored"));
  EXPECT_TRUE(contains(refusal(misnamed), "readings.csv:5: feature \"B4\" is not in the certificate"));
  EXPECT_TRUE(contains(refusal(std::vector(max_readings + 1, misnamed[0])), "the limit is 10000"));
}

TEST(Identify, TakesTheArtifactsWarmthOut) {
  std::vector<CertifiedPoint> warm = columns;
  for (CertifiedPoint& point : warm) {
    point.position *= 1 + 23e-6 * 6;
  }
  std::vector<Reading> readings = test::probe({}, warm, one_pose, noise, 1);
  for (Reading& reading : readings) {
    reading.temperature = 26;
  }
  EXPECT_LT(test::judge({}, identify(readings, {.certificate = columns, .expansion = 23e-6})).after, 0.0015);
  const Identification unaware = identify(readings, {columns});
  EXPECT_GT(test::judge({}, unaware).after, 0.05);
  EXPECT_TRUE(contains(unaware.warnings.at(0), "--expansion"));
}

TEST(SelfCalibration, SolvesTheArtifactAndTheMachineTogether) {
  const HiddenMachine machine = HiddenMachine::with_21_errors(1);
  const Identification result = identify(test::probe(machine, columns, test::six_poses(), noise, 1),
                                         {{}, test::three_lengths(columns)});
  EXPECT_GT(test::judge(machine, result).removed(), 0.95);
  EXPECT_NEAR(norm(result.artifact[5].position - result.artifact[14].position),
              norm(columns[5].position - columns[14].position), 0.001);
}

TEST(SelfCalibration, NamesAWrongLengthAndADirtyBall) {
  std::vector<Reading> readings =
      test::probe(HiddenMachine::paper_hot(), columns, test::six_poses(), noise, 1);
  Artifact artifact{{}, test::three_lengths(columns)};
  artifact.lengths[1].length += 0.03;
  EXPECT_TRUE(
      contains(refusal(readings, artifact), "lengths.csv:3: the length from C4 to C13 differs by 0.029"));
  artifact.lengths[1].uncertainty = 0.02;
  EXPECT_EQ(refusal(readings, artifact), "");
  readings[17 * 2 + 4].position.x += 0.05;
  EXPECT_TRUE(contains(refusal(readings, artifact), "--drop 3:C5."));
}

TEST(SelfCalibration, ShiftsAloneLeaveSquarenessOpen) {
  const Artifact artifact{{}, {test::three_lengths(columns)[2]}};
  const auto shifted =
      test::probe({}, columns, {{{300, 200, -300}}, {{450, 200, -300}}, {{380, 260, -200}}}, 0, 1);
  EXPECT_TRUE(lists(unseen_terms(shifted, artifact), Term::EC0Y));
  const auto turned = test::probe({}, columns, test::six_poses(), 0, 1);
  EXPECT_EQ(term_list(unseen_terms(turned, artifact)), "ECY, EAZ, EBZ, ECZ");
}

}  // namespace
}  // namespace trammel::identify
