#include "thermal/survey.h"

#include <algorithm>
#include <cmath>

#include "io/text.h"
#include "metrology/fits.h"
#include "numeric/statistics.h"
#include "thermal/expansion.h"
#include "thermal/plans.h"

namespace trammel::thermal {
namespace {

// A perfect machine sees the two legs of a perfect square lean by opposite slopes, however it lies.
std::optional<Estimate> squareness_in(const Survey& survey, const Square& square) {
  const auto found = survey.find(square_body(square.plane));
  if (found == survey.end()) {
    return std::nullopt;
  }
  const auto [first, second] = square.axes();
  double shear = -square.error * std::copysign(1.0, square.legs[first] * square.legs[second]);
  double leverage = 0;
  for (const auto& [along, across] : {std::pair(first, second), std::pair(second, first)}) {
    const std::vector<Vec3> ends = found->second.face(across);
    if (ends.size() != 2 || std::abs(ends[1][along] - ends[0][along]) < 1) {
      io::fail("the readings of {} are not those of both ends of two legs", found->first);
    }
    const Vec3 leg = ends[1] - ends[0];
    shear -= leg[across] / leg[along];
    leverage += 2 / (leg[along] * leg[along]);
  }
  // Kim and Chung count the YZ angle the other way.
  return Estimate{square.plane == 1 ? -shear : shear, found->second.uncertainty * std::sqrt(leverage)};
}

metrology::Plane block_face(const Readings& block, std::size_t axis) {
  constexpr double flat = 0.01;  // mm
  Vec3 outward{};
  outward[axis] = 1;
  metrology::Plane plane = metrology::fit_plane(block.face(axis), outward);
  if (numeric::range(plane.residuals) > flat) {
    io::fail("the {} face of the block is {:.3f} mm from flat. Clean it and probe again", "XYZ"[axis],
             numeric::range(plane.residuals));
  }
  return plane;
}

// The corner seems to move against the error. The block has not turned, so the cold faces give the
// normals both times, which keeps the noise of their slopes out of the corner. `change` holds the
// other six terms, and carries the drift from the faces to the origin.
void find_drift(const Fixture& fixture, const Readings& cold, const Readings& warm, const Estimates& change,
                Findings& findings) {
  std::array<metrology::Plane, 3> before;
  std::array<metrology::Plane, 3> after;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    before[axis] = block_face(cold, axis);
    after[axis] = {block_face(warm, axis).point, before[axis].normal};
  }
  const Vec3 corner = metrology::corner(before[0], before[1], before[2]);
  const Vec3 moved = metrology::corner(after[0], after[1], after[2]) - corner;
  const bool all_known = std::all_of(change.begin() + first_expansion, change.end(),
                                     [](const std::optional<Estimate>& term) { return term.has_value(); });
  findings.origin = all_known ? fixture.origin.value_or(corner) : corner;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto touches = static_cast<double>(warm.face(axis).size());
    Estimate drift{-moved[axis], std::hypot(cold.uncertainty, warm.uncertainty) / std::sqrt(touches)};
    for (std::size_t term = first_expansion; term < change.size(); ++term) {
      const Estimate known = change[term].value_or(Estimate{});
      const double lever = term_effect(term, before[axis].point - findings.origin)[axis];
      drift = {drift.value - lever * known.value, std::hypot(drift.uncertainty, lever * known.uncertainty)};
    }
    findings.terms[axis] = drift;
  }
}

void find_expansion(const Columns& columns, const Survey& cold, const Survey& warm, Estimates& change,
                    Findings& findings) {
  std::vector<BodyTwice> bodies;
  for (const char* body : {"column_a", "column_b", "base"}) {
    if (cold.contains(body) && warm.contains(body)) {
      bodies.push_back({body, cold.at(body), warm.at(body)});
    }
  }
  if (bodies.size() < 2) {
    return;
  }
  const Estimates found = fit_expansion(bodies, change, columns.remounted);
  for (std::size_t term = first_expansion; term < first_squareness; ++term) {
    findings.terms[term] = change[term] = found[term];
  }
  findings.origin = bodies.front().cold.contacts.front().at;
}

}  // namespace

std::string square_body(std::size_t plane) { return "square_" + io::lower(plane_names.at(plane)); }

std::vector<SurveyCycle> survey_cycles(const Fixture& fixture, const cycles::Settings& settings) {
  std::vector<SurveyCycle> all;
  const auto add = [&](Method method, const std::string& body, int factor, const cycles::Station& station) {
    cycles::Plan plan{
        .title = station.name, .clearance = fixture.clearance, .settings = settings, .stations = {station}};
    plan.settings.repeats = std::min(100, factor * settings.repeats);
    all.push_back({method, body, plan});
  };
  for (const Square& square : fixture.squares) {
    add(Method::Squareness, square_body(square.plane), 5, square_station(fixture, square));
  }
  if (fixture.block) {
    add(Method::Drift, "block", 1, corner_station(fixture, *fixture.block, 3));
  }
  if (const std::optional<Columns>& columns = fixture.columns) {
    add(Method::Expansion, "column_a", 1, corner_station(fixture, columns->a, 3));
    add(Method::Expansion, "column_b", 1, corner_station(fixture, columns->b, 3));
    if (const std::optional<Corner>& base = columns->base) {
      add(Method::Expansion, "base", 3, corner_station(fixture, *base, 2));
    }
  }
  return all;
}

std::string format_survey(const Survey& survey) {
  io::TomlWriter out("thermal-survey");
  out.comment("Each contact is x, y, z of the joints in mm, and the axis of the touch.");
  for (const auto& [body, readings] : survey) {
    write_readings(out.table("bodies." + body), readings);
  }
  return out.str();
}

Survey read_survey(const std::filesystem::path& path) {
  const io::Toml file = io::Toml::read(path);
  file.require_model("thermal-survey");
  const io::Toml bodies = file.table("bodies");
  bodies.allow_only({"square_xy", "square_yz", "square_zx", "block", "column_a", "column_b", "base"});
  Survey survey;
  for (const std::string& body : bodies.keys()) {
    survey[body] = read_readings(bodies.table(body));
  }
  return survey;
}

Findings evaluate(const Fixture& fixture, const Survey& survey, const Survey& cold) {
  Findings findings;
  Estimates change;
  for (const Square& square : fixture.squares) {
    const std::optional<Estimate> now = squareness_in(survey, square);
    const std::optional<Estimate> before = squareness_in(cold, square);
    findings.terms[first_squareness + square.plane] = now;
    findings.cold_squareness[square.plane] = now ? before.value_or(*now).value : 0;
    if (now && before) {
      change[first_squareness + square.plane] = {now->value - before->value,
                                                 std::hypot(now->uncertainty, before->uncertainty)};
    }
  }
  if (fixture.columns) {
    find_expansion(*fixture.columns, cold, survey, change, findings);
  }
  if (cold.contains("block") && survey.contains("block")) {
    find_drift(fixture, cold.at("block"), survey.at("block"), change, findings);
  }
  return findings;
}

model::MachineModel machine_from(const Findings& findings) {
  model::MachineModel machine;
  machine.geometry.reference = findings.origin;
  constexpr std::array geometric{rt::Term::EC0Y, rt::Term::EA0Z, rt::Term::EB0Z};
  for (std::size_t plane = 0; plane < 3; ++plane) {
    if (const std::optional<Estimate>& seen = findings.terms[first_squareness + plane]) {
      const double value = findings.cold_squareness[plane];
      machine.constant(geometric[plane]) = {model::Source::Identified, plane == 0 ? -value : value,
                                            seen->uncertainty};
    }
  }
  model::Thermal layer;
  layer.origin = findings.origin;
  layer.terms = terms_of(findings.terms);
  layer.terms.squareness -= findings.cold_squareness;
  layer.uncertainty = terms_of(findings.terms, &Estimate::uncertainty);
  if (layer.terms != rt::ThermalTerms{}) {
    machine.thermal = layer;
  }
  return machine;
}

}  // namespace trammel::thermal
