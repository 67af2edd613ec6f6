#pragma once

// Kim and Chung's procedure: squareness from a square, drift from a block, and expansion from two
// columns. Drift and expansion are changes, so they need a cold survey to compare with.

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/machine_model.h"
#include "thermal/fixture.h"
#include "thermal/readings.h"
#include "thermal/terms.h"

namespace trammel::thermal {

enum class Method { Squareness, Drift, Expansion };

struct SurveyCycle {
  Method method;
  std::string body;  // "square_xy", "block", "column_a", "column_b" or "base"
  cycles::Plan plan;
};

// One for each body that the fixture has. Squares and the base, which rest on few points, get five and three
// times the repeats.
std::vector<SurveyCycle> survey_cycles(const Fixture& fixture, const cycles::Settings& settings);
std::string square_body(std::size_t plane);

// The machine in one thermal state: readings by body.
using Survey = std::map<std::string, Readings>;

std::string format_survey(const Survey& survey);
Survey read_survey(const std::filesystem::path& path);

struct Findings {
  Estimates terms;         // the squareness as it is, and the drift and expansion since the cold survey
  Vec3 origin{};           // at which the drift is stated
  Vec3 cold_squareness{};  // where the cold survey has none, the present one
};

// All that the surveys show; `cold` may be empty. Throws io::Error for readings that do not fit.
Findings evaluate(const Fixture& fixture, const Survey& survey, const Survey& cold);

// The cold squareness as geometric terms, and what has changed since as the thermal layer.
model::MachineModel machine_from(const Findings& findings);

}  // namespace trammel::thermal
