#include "inspection/inspection.h"

#include <gtest/gtest.h>

#include "inspection/report.h"
#include "support/run.h"

namespace trammel::inspection {
namespace {

using test::contains;

Nominal points_in(const std::string& rows) {
  return parse_points("name,x,y,z,nx,ny,nz,tolerance,Feed (mm/min)\n" + rows, "p.csv", io::Units::Millimetre);
}

TEST(Inspection, SharesADescentOnlyAlongOneSurface) {
  const Nominal nominal = points_in("a,0,0,-1,1,0,0\nb,0,0,-5,1,0,0\nc,0,30,-5,1,0,0\nd,-1,30,0,0,0,1\n");
  const cycles::Plan plan = plan_for(nominal.points, {.ball = 4, .zero_at_tip = true});
  ASSERT_EQ(plan.stations.size(), 3U);
  EXPECT_EQ(plan.stations[0].touches[1].contact, (Vec3{2, 0, -7}));
  EXPECT_EQ(plan.stations[2].touches[0].contact, (Vec3{-1, 30, 0}));
  EXPECT_EQ(plan.clearance, 10);
}

TEST(Inspection, JudgesEachPointByItsOwnToleranceAndKeepsUsersTextAsText) {
  Result result{points_in("=1+1,0,0,0,0,0,1,0.05,30\n<b>,9,0,0,0,0,1\n"), {0.03, -0.01}};
  EXPECT_EQ(result.verdict(1), Verdict::Unjudged);
  result.limits = {-0.02, 0.02};
  EXPECT_EQ(result.overall(), Verdict::Pass);
  result.limits = {0, 0.02};
  EXPECT_EQ(result.overall(), Verdict::Fail);
  const std::string csv = format_result(result, io::Units::Millimetre);
  EXPECT_TRUE(contains(csv, "feed (mm/min)\n'=1+1,0,0,0,0,0,1,0.03,pass,0.05,30\n"));
  EXPECT_EQ(parse_points(csv, "again.csv", io::Units::Millimetre).extra_headings,
            result.nominal.extra_headings);
  report::Page page("Inspection");
  add_inspection(page, result);
  EXPECT_TRUE(contains(page.html(), "&lt;b&gt;"));
}

TEST(Inspection, RefusesAPointThatCannotBeReached) {
  EXPECT_TRUE(contains(test::error_from([] { points_in("a,0,0,0,0,0,-1\n"); }),
                       "p.csv:2: the normal points downwards"));
  EXPECT_TRUE(contains(test::error_from([] { points_in("a,0,0,0,0,0,0\n"); }), "no direction"));
}

}  // namespace
}  // namespace trammel::inspection
