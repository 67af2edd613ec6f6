#include <gtest/gtest.h>

#include <array>

#include "metrology/placement.h"
#include "thermal_rig.h"

namespace trammel::test {
namespace {

namespace plant = machine::plant;

// Kim and Chung's figures, in µm, ppm and µrad.
constexpr std::array<double, 3> cold_squareness{4, 73, -34};
constexpr std::array<double, 9> hot_terms{13, 25, -23, -10, -40, -25, 32, 99, -72};

void expect_term(const std::string& json, std::size_t row, double truth, double target) {
  const std::string key = fmt::format("terms/{}/", row);
  const double miss = json_number(json, key + "value") - truth;
  const double uncertainty = json_number(json, key + "uncertainty");
  fmt::print("{:<14} off by {:5.2f}, standard uncertainty {:.2f} {}\n", json_text(json, key + "term"), miss,
             uncertainty, json_text(json, key + "unit"));
  EXPECT_LT(std::abs(miss), target) << json_text(json, key + "term");
  EXPECT_LT(std::abs(miss), 4 * uncertainty) << json_text(json, key + "term");
}

// The plate with its columns is put back a little shifted and turned.
void remount_columns(const thermal::Fixture& fixture) {
  thermal::Fixture artifact;
  artifact.columns = fixture.columns;
  thermal::Fixture rest = fixture;
  rest.columns.reset();
  std::vector<plant::Body> bodies = thermal::bodies_of(rest, 3);
  const metrology::Placement error = metrology::placement_from({0.3, -0.4, 0.1}, {2e-4, -3e-4, 9e-4});
  for (const plant::Body& body : thermal::bodies_of(artifact, 3)) {
    bodies.push_back(plant::moved(body, {error.x_axis, error.y_axis, error.z_axis}, error.origin));
  }
  plant::place(bodies);
}

TEST(ThermalSurvey, RecoversThePapersNineParameters) {
  ThermalRig rig;
  const std::string cold = trammel_output(ThermalRig::command({"survey", "-o", rig.file("cold.toml")}));
  for (std::size_t plane = 0; plane < 3; ++plane) {
    expect_term(cold, plane, cold_squareness[plane], 5);
  }

  plant::set_preset(plant::Preset::paper_hot);
  remount_columns(thermal::read_fixture(rig.file("thermal.toml")));
  // Each method alone, and with a table in force that must not count.
  rig.hal.set("volcomp.0.squareness-xy", 50e-6);
  std::string hot;
  for (const char* method : {"squareness", "expansion", "drift"}) {
    hot = trammel_output(ThermalRig::command({method, "-o", rig.file("hot.toml"), "--cold",
                                              rig.file("cold.toml"), "--model", rig.file("machine.toml")}));
  }
  for (std::size_t term = 0; term < hot_terms.size(); ++term) {
    expect_term(hot, term, hot_terms[term], term < 3 ? 1.5 : 5);
  }
  EXPECT_FALSE(plant::crashed());

  // The table turns Y where the paper turns X for the cold squareness, so lengths are what must agree.
  rig.hal.set("volcomp.0.squareness-xy", 0);
  plant::place({});
  const std::vector<Vec3> places{{0, 0, 0}, {760, 430, -500}, {760, 0, 0}, {0, 430, -500}};
  const auto worst = [&] {
    std::vector<Vec3> reached;
    for (const Vec3& place : places) {
      reached.push_back(place + rig.miss_at(place));
    }
    return metrology::worst_distance_error(places, reached);
  };
  EXPECT_GT(worst(), 0.03);
  trammel_output({"load", rig.file("machine.toml")});
  EXPECT_LT(worst(), 0.004);
}

}  // namespace
}  // namespace trammel::test
