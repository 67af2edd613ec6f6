#include <gtest/gtest.h>

#include "io/file.h"
#include "io/text.h"
#include "support/files.h"
#include "support/fuzz.h"
#include "support/run.h"
#include "thermal/history.h"
#include "thermal/refresh.h"
#include "thermal/survey.h"
#include "thermal/tracking_state.h"

namespace trammel::thermal {
namespace {

using test::contains;
using test::contents;
using test::sample_path;

Fixture example_fixture() { return read_fixture(test::source_path("configs/thermal.toml")); }

TEST(StoredFiles, ASurveyGivesItsSquareness) {
  const Findings found = evaluate(example_fixture(), read_survey(sample_path("thermal-survey.toml")), {});
  // The legs lean by 1.867 and 6.467 µm over 394 mm, and the square itself is 17 µrad open.
  EXPECT_NEAR(terms_of(found.terms).squareness.x, (1.867e-3 + 6.467e-3) / 394 - 17e-6, 0.1e-6);
  EXPECT_FALSE(found.terms[0].has_value());
}

TEST(StoredFiles, ABaselineStillServesItsPosts) {
  const TrackingState state = read_state(sample_path("thermal-state.toml"));
  EXPECT_EQ(format_state(state), contents(sample_path("thermal-state.toml")));
  const RefreshCycle cycle = refresh_cycle(example_fixture(), {});
  EXPECT_EQ(state.conditions.plan, cycles::fingerprint(cycle.plan));
  EXPECT_TRUE(contains(test::error_from([&] {
                         require_same(state.conditions, {state.conditions.plan, 1, 60});
                       }),
                       "taken with tool 99"));
}

TEST(StoredFiles, AHistoryIsExtendedWithNothingLost) {
  const History history = read_history_to_extend(sample_path("thermal-history.csv"));
  ASSERT_EQ(history.size(), 2U);
  EXPECT_TRUE(history[0].baseline);
  EXPECT_DOUBLE_EQ(history[1].terms.expansion.y, -43.676e-6);
  EXPECT_EQ(format_history(history), contents(sample_path("thermal-history.csv")));

  const io::TempDir folder;
  const auto added = folder.write("h.csv", io::replaced(format_history(history), ",note", ",shift"));
  EXPECT_TRUE(contains(test::error_from([&] { read_history_to_extend(added); }), "would lose the column"));
}

TEST(StoredFiles, ATouchOffRecordOpens) {
  const std::vector<TouchOff> record = read_touch_offs(sample_path("thermal.var.touched"));
  ASSERT_EQ(record.size(), 1U);
  EXPECT_EQ(record[0].system, 1U);
  EXPECT_EQ(record[0].axis, 2U);
  EXPECT_EQ(format_touch_offs(record), contents(sample_path("thermal.var.touched")));
}

TEST(StoredFiles, DamagedOnesAreReadOrRefused) {
  const io::TempDir folder;
  const auto survives = [&](const char* sample, auto read) {
    return test::survives_fuzzing(
        {contents(sample_path(sample))}, [&](const std::string& text) { read(folder.write(sample, text)); },
        200);
  };
  EXPECT_TRUE(survives("thermal-history.csv", read_history));
  EXPECT_TRUE(survives("thermal-state.toml", read_state));
  EXPECT_TRUE(survives("thermal.var.touched", read_touch_offs));
  const Fixture fixture = example_fixture();
  EXPECT_TRUE(survives("thermal-survey.toml",
                       [&](const std::filesystem::path& path) { evaluate(fixture, read_survey(path), {}); }));
  EXPECT_TRUE(test::survives_fuzzing(
      {contents(test::source_path("configs/thermal.toml"))},
      [](const std::string& text) { survey_cycles(parse_fixture(text, "thermal.toml"), {}); }, 300));
}

}  // namespace
}  // namespace trammel::thermal
