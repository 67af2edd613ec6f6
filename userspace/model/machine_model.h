#pragma once

// What is known about a machine's errors: the content of machine.toml. mm and radians.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "realtime/error_terms.h"
#include "realtime/thermal_terms.h"
#include "realtime/vec3.h"

namespace trammel::model {

enum class Source {
  Unseen,  // nothing showed this term, so it is zero
  Identified,
  Imported,
  Manual,  // typed in: a term in a file that names no source
};

// A motion error along its axis: linear between samples, and constant beyond the ends.
struct Curve {
  Source source = Source::Unseen;
  std::vector<double> positions;    // ascending
  std::vector<double> values;       // one a position; going forward, if there is a `reverse`
  std::vector<double> reverse;      // empty, or one a position; only for EXX, EYY and EZZ
  std::vector<double> uncertainty;  // standard; empty, or one a position

  // `direction` is +1 going forward, -1 in reverse, and 0 for the mean. An empty curve is zero.
  [[nodiscard]] double at(double position, double direction = 0) const;
};

// A squareness, drift or expansion.
struct Constant {
  Source source = Source::Unseen;
  double value = 0;
  double uncertainty = 0;  // standard
};

struct Box {
  Vec3 low{};
  Vec3 high{};
};

// The machine that was measured, so that a table on the wrong one can be noticed.
struct MachineIdentity {
  std::string name;                           // [EMC]MACHINE; empty if unknown
  std::string units;                          // of its configuration: "mm", "inch" or empty
  std::array<std::optional<double>, 3> home;  // HOME_OFFSET of each axis's first joint, in mm
};

// The thermal layer lies on top of the geometric terms, and is zero when they are measured.
struct Thermal : rt::ThermalLayer {
  rt::ThermalTerms uncertainty{};  // standard, of `terms`
};

struct MachineModel {
  MachineIdentity machine;
  rt::Geometry geometry;
  std::optional<Box> measured;  // the joint positions that the measurements covered
  std::array<Curve, rt::motion_term_count> curves;
  std::array<Constant, rt::term_count - rt::motion_term_count> constants;
  std::optional<Thermal> thermal;

  Curve& curve(rt::Term term) { return curves.at(rt::index_of(term)); }
  [[nodiscard]] const Curve& curve(rt::Term term) const { return curves.at(rt::index_of(term)); }
  Constant& constant(rt::Term term) { return constants.at(rt::index_of(term) - rt::motion_term_count); }
  [[nodiscard]] const Constant& constant(rt::Term term) const {
    return constants.at(rt::index_of(term) - rt::motion_term_count);
  }
  [[nodiscard]] Source source(rt::Term term) const {
    return rt::is_motion_term(term) ? curve(term).source : constant(term).source;
  }
};

struct Conditions {
  std::optional<Vec3> tool{};  // tool offset; by default the one that the model was measured with
  Vec3 direction{};            // each axis: +1 forward, -1 reverse, 0 the mean
  // By sensor; one left out is at its reference temperature.
  std::array<std::optional<double>, rt::max_sensors> temperatures{};
};

// e(q), with the thermal layer: true position = q + e(q).
Vec3 error_at(const MachineModel& model, const Vec3& q, const Conditions& conditions = {});

// The q for which q + e(q) is `target`: where volcomp sends the joints. This turns a reading taken
// with compensation on into an uncompensated one.
Vec3 compensated(const MachineModel& model, const Vec3& target, const Conditions& conditions = {});

// The measured box; failing that, the span of the samples.
Box extent(const MachineModel& model);

// The largest size of each component of e over a grid in the extent, going either way.
Vec3 largest_error(const MachineModel& model);

const char* source_name(Source source);   // "unseen", "identified", "imported", "manual"
std::string chain_name(rt::Chain chain);  // "XYZ"

}  // namespace trammel::model
