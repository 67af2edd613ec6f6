#include "model/machine_file.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/error.h"
#include "io/file.h"
#include "io/text.h"
#include "io/toml.h"
#include "io/toml_writer.h"
#include "model/servo_table.h"

namespace trammel::model {
namespace {

// The largest size of a kind of number; beyond it lies a mistake of unit or of typing.
struct Bound {
  double size;
  const char* unit;
};
constexpr Bound position_bound{1e5, "mm"};
constexpr Bound error_bound{100, "mm"};
constexpr Bound slope_bound{0.1, "(radians, or mm per mm)"};
constexpr Bound temperature_bound{200, "°C"};

constexpr std::array home_keys{"home_x", "home_y", "home_z"};

Bound bound_of(rt::Term term) {
  return rt::is_angle(term) || term >= rt::Term::ExpansionX ? slope_bound : error_bound;
}

double bounded(const io::Toml& table, std::string_view key, double value, Bound bound) {
  if (std::abs(value) > bound.size) {
    io::fail_at(table.where(key), "{} holds {}, beyond the limit of {} {}", key, value, bound.size,
                bound.unit);
  }
  return value;
}

double read_number(const io::Toml& table, std::string_view key, Bound bound) {
  return bounded(table, key, table.number(key), bound);
}

Vec3 read_vec3(const io::Toml& table, std::string_view key, Bound bound) {
  const Vec3 value = table.has(key) ? table.vec3(key) : Vec3{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    bounded(table, key, value[axis], bound);
  }
  return value;
}

std::vector<double> read_samples(const io::Toml& table, std::string_view key, std::size_t count,
                                 Bound bound) {
  std::vector<double> samples = table.numbers(key);
  if (samples.size() != count) {
    io::fail_at(table.where(key), "{} has {} numbers for {} positions", key, samples.size(), count);
  }
  for (const double sample : samples) {
    bounded(table, key, sample, bound);
  }
  return samples;
}

bool any_non_zero(const std::vector<double>& values) {
  return std::any_of(values.begin(), values.end(), [](double value) { return value != 0; });
}

void refuse_negative_uncertainty(const io::Toml& table, double uncertainty) {
  if (uncertainty < 0) {
    io::fail_at(table.where("uncertainty"), "an uncertainty cannot be negative");
  }
}

void refuse_unseen_value(const io::Toml& table, Source source, bool non_zero) {
  if (source == Source::Unseen && non_zero) {
    io::fail_at(table.where("source"),
                "an unseen term must be zero. Set source to \"manual\" to give it a value");
  }
}

Source read_source(const io::Toml& table) {
  const std::string name = table.text("source", "manual");
  for (const Source source : {Source::Unseen, Source::Identified, Source::Imported, Source::Manual}) {
    if (io::same_letters(name, source_name(source))) {
      return source;
    }
  }
  io::fail_at(table.where("source"), "source is {}, not identified, imported, manual or unseen",
              io::excerpt(name));
}

Curve read_curve(const io::Toml& table, rt::Term term) {
  table.allow_only({"source", "positions", "values", "reverse", "uncertainty"});
  Curve curve;
  curve.source = read_source(table);
  if (table.has("source") && table.keys().size() == 1) {
    return curve;
  }
  curve.positions = table.numbers("positions");
  const std::size_t count = curve.positions.size();
  for (std::size_t i = 0; i < count; ++i) {
    bounded(table, "positions", curve.positions[i], position_bound);
    if (i > 0 && curve.positions[i] <= curve.positions[i - 1]) {
      io::fail_at(table.where("positions"), "the positions of {} must ascend, but {} follows {}",
                  rt::term_name(term), curve.positions[i], curve.positions[i - 1]);
    }
  }
  curve.values = read_samples(table, "values", count, bound_of(term));
  if (table.has("reverse")) {
    if (!rt::is_positioning(term)) {
      io::fail_at(table.where("reverse"), "only EXX, EYY and EZZ can have reverse values");
    }
    curve.reverse = read_samples(table, "reverse", count, bound_of(term));
  }
  if (table.has("uncertainty")) {
    curve.uncertainty = read_samples(table, "uncertainty", count, bound_of(term));
  }
  for (const double uncertainty : curve.uncertainty) {
    refuse_negative_uncertainty(table, uncertainty);
  }
  refuse_unseen_value(table, curve.source, any_non_zero(curve.values) || any_non_zero(curve.reverse));
  return curve;
}

Constant read_constant(const io::Toml& table, rt::Term term) {
  table.allow_only({"source", "value", "uncertainty"});
  Constant constant;
  constant.source = read_source(table);
  if (constant.source != Source::Unseen || table.has("value")) {
    constant.value = read_number(table, "value", bound_of(term));
  }
  if (table.has("uncertainty")) {
    constant.uncertainty = read_number(table, "uncertainty", bound_of(term));
  }
  refuse_negative_uncertainty(table, constant.uncertainty);
  refuse_unseen_value(table, constant.source, constant.value != 0);
  return constant;
}

void read_terms(const io::Toml& terms, MachineModel& model) {
  std::array<bool, rt::term_count> given{};
  for (const std::string& name : terms.keys()) {
    const std::optional<rt::Term> term = rt::find_term(name);
    if (!term) {
      io::fail_at(terms.where(name), "{} is no error term. Terms are named like EXX, ECY, EC0Y and drift_x",
                  io::excerpt(name));
    }
    if (std::exchange(given[rt::index_of(*term)], true)) {
      io::fail_at(terms.where(name), "{} is given twice", rt::term_name(*term));
    }
    if (rt::is_motion_term(*term)) {
      model.curve(*term) = read_curve(terms.table(name), *term);
    } else {
      model.constant(*term) = read_constant(terms.table(name), *term);
    }
  }
  check_knot_count(model, terms.where());
}

MachineIdentity read_identity(const io::Toml& table) {
  table.allow_only({"name", "units", "home_x", "home_y", "home_z"});
  MachineIdentity identity{table.text("name", ""), io::lower(table.text("units", "")), {}};
  if (!identity.units.empty() && identity.units != "mm" && identity.units != "inch") {
    io::fail_at(table.where("units"), "units is {}, not mm or inch", io::excerpt(identity.units));
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (table.has(home_keys[axis])) {
      identity.home[axis] = read_number(table, home_keys[axis], position_bound);
    }
  }
  return identity;
}

Box read_box(const io::Toml& table) {
  table.allow_only({"low", "high"});
  if (lowest(table.vec3("low"), table.vec3("high")) != table.vec3("low")) {
    io::fail_at(table.where("high"), "high lies below low");
  }
  return {read_vec3(table, "low", position_bound), read_vec3(table, "high", position_bound)};
}

rt::ThermalTerms read_nine(const io::Toml& table) {
  return {read_vec3(table, "drift", error_bound), read_vec3(table, "expansion", slope_bound),
          read_vec3(table, "squareness", slope_bound)};
}

Thermal read_thermal(const io::Toml& table) {
  table.allow_only({"origin", "drift", "expansion", "squareness", "uncertainty", "sensors"});
  Thermal thermal;
  thermal.origin = read_vec3(table, "origin", position_bound);
  thermal.terms = read_nine(table);
  if (table.has("uncertainty")) {
    const io::Toml uncertainty = table.table("uncertainty");
    uncertainty.allow_only({"drift", "expansion", "squareness"});
    thermal.uncertainty = read_nine(uncertainty);
  }
  std::array<bool, rt::max_sensors> given{};
  for (const io::Toml& sensor : table.tables("sensors")) {
    sensor.allow_only({"input", "reference", "drift", "expansion", "squareness"});
    const auto input = static_cast<std::size_t>(sensor.integer("input"));
    if (input >= rt::max_sensors) {
      io::fail_at(sensor.where("input"), "input must be 0 to {}", rt::max_sensors - 1);
    }
    if (std::exchange(given[input], true)) {
      io::fail_at(sensor.where("input"), "input {} is given twice", input);
    }
    thermal.sensors[input] = {read_number(sensor, "reference", temperature_bound), read_nine(sensor)};
  }
  return thermal;
}

MachineModel read_model(const io::Toml& file) {
  file.require_model("machine");
  file.allow_only(
      {"format", "kind", "chain", "reference", "tool", "machine", "measured", "terms", "thermal"});
  if (!file.has("terms") && !file.has("thermal")) {
    io::fail_at(file.where(), "there is no [terms.NAME] and no [thermal] table. Is the file cut short?");
  }
  MachineModel model;
  const std::string letters = file.text("chain", "XYZ");
  const std::optional<rt::Chain> chain = rt::parse_chain(letters);
  if (!chain) {
    io::fail_at(file.where("chain"), "chain is {}; it takes the letters X, Y and Z, each at most once",
                io::excerpt(letters));
  }
  model.geometry = {*chain, read_vec3(file, "reference", position_bound),
                    read_vec3(file, "tool", position_bound)};
  if (file.has("machine")) {
    model.machine = read_identity(file.table("machine"));
  }
  if (file.has("measured")) {
    model.measured = read_box(file.table("measured"));
  }
  if (file.has("terms")) {
    read_terms(file.table("terms"), model);
  }
  if (file.has("thermal")) {
    model.thermal = read_thermal(file.table("thermal"));
  }
  return model;
}

void write_identity(io::TomlWriter& out, const MachineIdentity& identity) {
  if (identity.name.empty() && identity.units.empty() && identity.home == decltype(identity.home){}) {
    return;
  }
  out.table("machine").text("name", identity.name).text("units", identity.units);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (const std::optional<double> home = identity.home[axis]) {
      out.number(home_keys[axis], *home);
    }
  }
}

// A value that was set without naming its source counts as typed in.
void write_source(io::TomlWriter& out, Source source, bool non_zero) {
  out.text("source", source_name(source == Source::Unseen && non_zero ? Source::Manual : source));
}

void write_curve(io::TomlWriter& out, const Curve& curve) {
  write_source(out, curve.source, any_non_zero(curve.values) || any_non_zero(curve.reverse));
  if (!curve.positions.empty() || !curve.values.empty()) {
    out.numbers("positions", curve.positions).numbers("values", curve.values);
  }
  if (!curve.reverse.empty()) {
    out.numbers("reverse", curve.reverse);
  }
  if (!curve.uncertainty.empty()) {
    out.numbers("uncertainty", curve.uncertainty);
  }
}

void write_constant(io::TomlWriter& out, const Constant& constant) {
  write_source(out, constant.source, constant.value != 0);
  out.number("value", constant.value);
  if (constant.uncertainty != 0) {
    out.number("uncertainty", constant.uncertainty);
  }
}

void write_nine(io::TomlWriter& out, const rt::ThermalTerms& terms) {
  out.vec3("drift", terms.drift).vec3("expansion", terms.expansion).vec3("squareness", terms.squareness);
}

void write_thermal(io::TomlWriter& out, const Thermal& thermal) {
  write_nine(out.table("thermal").vec3("origin", thermal.origin), thermal.terms);
  write_nine(out.table("thermal.uncertainty"), thermal.uncertainty);
  for (std::size_t input = 0; input < rt::max_sensors; ++input) {
    const rt::SensorTerms& sensor = thermal.sensors[input];
    if (sensor.used()) {
      out.array_table("thermal.sensors").integer("input", static_cast<long long>(input));
      write_nine(out.number("reference", sensor.reference), sensor.per_kelvin);
    }
  }
}

}  // namespace

MachineModel parse_machine(std::string_view text, const std::string& name) {
  return read_model(io::Toml::parse(text, name));
}

MachineModel read_machine(const std::filesystem::path& path) { return read_model(io::Toml::read(path)); }

std::string format_machine(const MachineModel& model) {
  io::TomlWriter out("machine");
  out.comment("Lengths are mm and angles radians. True position = joint position + error.");
  out.text("chain", chain_name(model.geometry.chain));
  out.vec3("reference", model.geometry.reference).vec3("tool", model.geometry.tool);
  write_identity(out, model.machine);
  if (model.measured) {
    out.table("measured").vec3("low", model.measured->low).vec3("high", model.measured->high);
  }
  for (std::size_t i = 0; i < rt::term_count; ++i) {
    const rt::Term term = rt::term_at(i);
    out.table(fmt::format("terms.{}", rt::term_name(term)));
    if (rt::is_motion_term(term)) {
      write_curve(out, model.curve(term));
    } else {
      write_constant(out, model.constant(term));
    }
  }
  if (model.thermal) {
    write_thermal(out, *model.thermal);
  }
  return out.str();
}

void write_machine(const std::filesystem::path& path, const MachineModel& model) {
  const std::string text = format_machine(model);
  parse_machine(text, path.string() + " (not written)");
  io::write_atomic(path, text);
}

}  // namespace trammel::model
