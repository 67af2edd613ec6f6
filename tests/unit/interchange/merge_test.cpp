#include "interchange/merge.h"

#include <gtest/gtest.h>

#include <cmath>

#include "interchange/curves.h"

namespace trammel::interchange {
namespace {

using rt::Term;

model::Curve curve_along(double low, double high, const std::function<double(double)>& value) {
  std::vector<double> positions;
  for (int i = 0; i <= 20; ++i) {
    positions.push_back(std::lerp(low, high, i / 20.0));
  }
  return sampled(positions, [&](double s, double /*direction*/) { return value(s); });
}

// As a fit leaves it: scale in the expansion, and the angle between X and Y shared among three terms.
model::MachineModel identified_table() {
  model::MachineModel model;
  model.measured = {{0, 0, -200}, {400, 300, 0}};
  model.geometry.reference = {200, 150, -100};
  model.curve(Term::EXX) = curve_along(0, 400, [](double x) { return 0.004 * std::sin(x / 60); });
  model.curve(Term::EYX) = curve_along(0, 400, [](double x) { return 1e-5 * x + 0.003 * std::cos(x / 90); });
  model.curve(Term::ECX) = curve_along(0, 400, [](double x) { return 1e-5 + 2e-7 * x; });
  model.constant(Term::ExpansionX) = {model::Source::Identified, 6e-5};
  model.constant(Term::EC0Y) = {model::Source::Identified, 3e-5};
  for (const Term term : {Term::EXX, Term::EYX, Term::ECX}) {
    model.curve(term).source = model::Source::Identified;
  }
  return model;
}

double largest_change(const model::MachineModel& a, const model::MachineModel& b) {
  double largest = 0;
  for (double x = 0; x <= 400; x += 20) {
    for (const Vec3& q : {Vec3{x, 0, 0}, Vec3{x, 300, -200}}) {
      largest = std::max(largest, norm(model::error_at(a, q) - model::error_at(b, q)));
    }
  }
  return largest;
}

TEST(Merge, ChangesNothingWhenInstrumentsOnAnotherLineSawTheSameMachine) {
  const model::MachineModel base = identified_table();
  const Vec3 at{50, 20, -180};
  const auto on_line = [&](double x) { return model::error_at(base, {x, at.y, at.z}); };
  // Each is zeroed or aimed as an instrument would be, and the laser covers only a part.
  model::MachineModel imported;
  imported.curve(Term::EXX) = curve_along(0, 200, [&](double x) { return on_line(x).x - on_line(0).x; });
  imported.curve(Term::EYX) = curve_along(0, 400, [&](double x) { return on_line(x).y + 0.1 - 3e-4 * x; });
  imported.curve(Term::ECX) = curve_along(0, 400, [](double x) { return 2e-7 * x; });
  const model::MachineModel merged = merge(base, imported, at);
  EXPECT_LT(largest_change(merged, base), 1e-7);
  EXPECT_EQ(merged.source(Term::EXX), model::Source::Imported);
  EXPECT_GT(largest_change(sum(base, imported), base), 0.02);
}

TEST(Merge, MakesTheImportedErrorTheWholeErrorOnItsLine) {
  const model::MachineModel base = identified_table();
  model::MachineModel imported;
  imported.curve(Term::EXX) = sampled({0, 400}, [](double x, double way) { return 1e-4 * x - 0.002 * way; });
  const model::MachineModel merged = merge(base, imported, Vec3{0, 0, 0});
  const auto ex = [&](double x, double way) {
    return model::error_at(merged, {x, 0, 0}, {{}, {way, 0, 0}, {}}).x;
  };
  EXPECT_NEAR(ex(330, 1) - ex(30, 1), 0.03, 1e-9);
  EXPECT_NEAR(ex(100, -1) - ex(100, 1), 0.004, 1e-9);
}

TEST(Merge, MakesTheAngleBetweenTheAxesTheImportedSquareness) {
  model::MachineModel base = identified_table();
  base.curve(Term::EYX).values = curve_along(0, 400, [](double x) { return 1e-5 * x; }).values;
  model::MachineModel imported;
  imported.constant(Term::EC0Y) = {model::Source::Imported, 8e-5};
  const model::MachineModel merged = merge(base, imported);
  const auto leg = [&](const Vec3& way) {
    const Vec3 from = base.geometry.reference;
    return normalized(way + model::error_at(merged, from + way) - model::error_at(merged, from));
  };
  EXPECT_NEAR(-dot(leg({100, 0, 0}), leg({0, 100, 0})), 8e-5, 2e-8);
}

TEST(Merge, IntoNothingKeepsTheValuesAndIntoATableKeepsItsThermalLayer) {
  model::MachineModel imported;
  imported.curve(Term::EYX) = curve_along(0, 400, [](double x) { return 0.01 + 1e-5 * x; });
  imported.constant(Term::EC0Y) = {model::Source::Imported, 8e-5};
  EXPECT_LT(largest_change(merge({}, imported), imported), 1e-15);
  model::MachineModel warm = identified_table();
  warm.thermal.emplace();
  EXPECT_TRUE(merge(warm, imported).thermal.has_value());
}

}  // namespace
}  // namespace trammel::interchange
