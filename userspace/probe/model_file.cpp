#include <algorithm>
#include <cmath>

#include "io/error.h"
#include "io/text.h"
#include "io/toml.h"
#include "io/toml_writer.h"
#include "io/units.h"
#include "probe/model.h"
#include "probe/touches.h"

namespace trammel::probe {
namespace {

constexpr double largest_term = 10;  // mm

double within(const io::Toml& table, std::string_view key, double value, double low, double high) {
  if (value < low || value > high) {
    io::fail_at(table.where(key), "{} holds {}, which is not between {} and {}", key, value, low, high);
  }
  return value;
}

double number_within(const io::Toml& table, std::string_view key, double low, double high) {
  return within(table, key, table.number(key), low, high);
}

rt::TiltSeries read_series(const io::Toml& table, std::string_view key) {
  rt::TiltSeries series{};
  const std::vector<double> terms = table.has(key) ? table.numbers(key) : std::vector<double>{};
  if (terms.size() > series.size()) {
    io::fail_at(table.where(key), "{} has {} terms; the limit is {}", key, terms.size(), series.size());
  }
  std::ranges::transform(terms, series.begin(),
                         [&](double term) { return within(table, key, term, -largest_term, largest_term); });
  return series;
}

void read_harmonics(const io::Toml& table, rt::LobeMap& map) {
  std::size_t previous = 0;
  for (const io::Toml& harmonic : table.tables("harmonic")) {
    harmonic.allow_only({"order", "cos", "sin"});
    const auto order =
        static_cast<std::size_t>(within(harmonic, "order", harmonic.integer("order"), 1, rt::max_harmonic));
    if (order <= previous) {
      io::fail_at(harmonic.where("order"), "harmonic {} comes after {}; they must ascend", order, previous);
    }
    previous = order;
    map.terms[rt::cosine_shape(order)] = read_series(harmonic, "cos");
    map.terms[rt::sine_shape(order)] = read_series(harmonic, "sin");
  }
}

EdgeModel read_edge(const io::Toml& table) {
  table.allow_only({"feed", "delay", "servo_period", "eccentricity", "lowest_tilt", "highest_tilt", "mean",
                    "cusp_azimuth", "cusp_skew", "cusps", "harmonic"});
  EdgeModel edge;
  edge.feed = number_within(table, "feed", 0, 1e5);
  edge.servo_period = number_within(table, "servo_period", 0, 0.1);
  if (table.has("delay")) {
    edge.delay = number_within(table, "delay", -0.1, 1);
  }
  if (table.has("eccentricity")) {
    edge.eccentricity = table.vec3("eccentricity");
    within(table, "eccentricity", norm(edge.eccentricity), 0, largest_term);
  }
  const double lowest_tilt = number_within(table, "lowest_tilt", 0, 180);
  edge.map.lowest_tilt = lowest_tilt * io::radians_per_degree;
  edge.map.highest_tilt = number_within(table, "highest_tilt", lowest_tilt, 180) * io::radians_per_degree;
  const double azimuth =
      within(table, "cusp_azimuth", table.number("cusp_azimuth", 0), -360, 360) * io::radians_per_degree;
  edge.map.cusps.heading = {std::cos(azimuth), std::sin(azimuth), 0};
  if (table.has("cusp_skew")) {
    edge.map.cusps.skew = table.vec3("cusp_skew");
    within(table, "cusp_skew", norm(edge.map.cusps.skew), 0, 0.5);
  }
  edge.map.terms[0] = read_series(table, "mean");
  edge.map.terms[rt::cusp_shape] = read_series(table, "cusps");
  read_harmonics(table, edge.map);
  return edge;
}

void read_gauge(const io::Toml& table, Model& model) {
  table.allow_only({"shape", "diameter", "ball", "centre", "stem", "stem_diameter"});
  const std::string shape = table.text("shape");
  if (shape != "sphere" && shape != "ring") {
    io::fail_at(table.where("shape"), "shape is {}; write \"sphere\" or \"ring\"", io::excerpt(shape));
  }
  model.gauge = {shape == "ring" ? Gauge::Kind::ring : Gauge::Kind::sphere,
                 number_within(table, "diameter", 1e-3, 1e4), number_within(table, "ball", 1e-3, 1e3)};
  if (table.has("centre")) {
    model.centre = table.vec3("centre");
  }
  if (table.has("stem")) {
    model.stem = {table.vec3("stem"), number_within(table, "stem_diameter", 0, 1e4)};
  }
}

// To nine places: finer than anything measured, and short enough to read.
double tidy(double value) { return std::round(value * 1e9) / 1e9 + 0.0; }
Vec3 tidy(const Vec3& value) { return {tidy(value.x), tidy(value.y), tidy(value.z)}; }

std::vector<double> written_terms(const rt::TiltSeries& series) {
  std::vector<double> terms(series.size());
  std::ranges::transform(series, terms.begin(), [](double term) { return tidy(term); });
  while (!terms.empty() && terms.back() == 0) {
    terms.pop_back();
  }
  return terms;
}

void write_edge(io::TomlWriter& file, const std::string& name, const EdgeModel& edge) {
  const rt::LobeMap& map = edge.map;
  file.table(name).number("feed", tidy(edge.feed)).number("servo_period", tidy(edge.servo_period));
  if (edge.delay) {
    file.number("delay", tidy(*edge.delay));
  }
  if (edge.eccentricity != Vec3{}) {
    file.vec3("eccentricity", tidy(edge.eccentricity));
  }
  file.number("lowest_tilt", tidy(map.lowest_tilt / io::radians_per_degree))
      .number("highest_tilt", tidy(map.highest_tilt / io::radians_per_degree))
      .numbers("mean", written_terms(map.terms[0]))
      .number("cusp_azimuth", tidy(azimuth_of(map.cusps.heading) / io::radians_per_degree))
      .vec3("cusp_skew", tidy(map.cusps.skew))
      .numbers("cusps", written_terms(map.terms[rt::cusp_shape]));
  for (std::size_t order = 1; order <= rt::max_harmonic; ++order) {
    const std::vector<double> cosines = written_terms(map.terms[rt::cosine_shape(order)]);
    const std::vector<double> sines = written_terms(map.terms[rt::sine_shape(order)]);
    if (!cosines.empty() || !sines.empty()) {
      file.array_table(name + ".harmonic").integer("order", static_cast<long long>(order));
      file.numbers("cos", cosines).numbers("sin", sines);
    }
  }
}

}  // namespace

std::string format_model(const Model& model) {
  io::TomlWriter file("probe");
  file.comment("A touch probe's pre-travel. Units are mm, mm/min, seconds and degrees.");
  if (model.tool) {
    file.integer("tool", *model.tool);
  }
  const bool is_ring = model.gauge.kind == Gauge::Kind::ring;
  file.table("gauge").text("shape", is_ring ? "ring" : "sphere");
  file.number("diameter", tidy(model.gauge.diameter)).number("ball", tidy(model.gauge.ball));
  if (model.centre) {
    file.vec3("centre", tidy(*model.centre));
  }
  if (model.centre && !is_ring) {
    file.vec3("stem", tidy(model.stem.direction)).number("stem_diameter", tidy(model.stem.diameter));
  }
  write_edge(file, "trip", model.trip);
  if (model.release) {
    write_edge(file, "release", *model.release);
  }
  return file.str();
}

Model parse_model(std::string_view text, const std::string& name) {
  const io::Toml file = io::Toml::parse(text, name);
  file.require_model("probe");
  file.allow_only({"format", "kind", "tool", "gauge", "trip", "release"});
  Model model;
  if (file.has("tool")) {
    model.tool = static_cast<int>(within(file, "tool", file.integer("tool"), 0, 1e9));
  }
  read_gauge(file.table("gauge"), model);
  model.trip = read_edge(file.table("trip"));
  if (file.has("release")) {
    model.release = read_edge(file.table("release"));
  }
  return model;
}

}  // namespace trammel::probe
