#include "deflection/model.h"

#include <algorithm>
#include <cmath>

#include "io/text.h"
#include "io/toml.h"
#include "io/toml_writer.h"

namespace trammel::deflection {
namespace {

constexpr std::string_view model_kind = "deflection";

struct ConditionKey {
  std::string_view key;
  double Conditions::*member;
};
constexpr std::array<ConditionKey, 3> condition_keys{{{"radial_depth", &Conditions::radial_depth},
                                                      {"feed", &Conditions::feed},
                                                      {"axial_depth", &Conditions::axial_depth}}};

void write_network(io::TomlWriter& writer, std::string_view table, const Network& network) {
  writer.table(table)
      .number("validation_rms", network.validation_rms)
      .number("smoothing", network.smoothing)
      .numbers("widths", network.widths)
      .numbers("trend", network.trend)
      .number_rows("centres", network.centres)
      .numbers("weights", network.weights);
}

Network read_network(const io::Toml& table, std::size_t inputs) {
  table.allow_only({"validation_rms", "smoothing", "widths", "trend", "centres", "weights"});
  Network network{table.numbers("widths"), table.number_rows("centres"), table.numbers("weights"),
                  table.numbers("trend"),  table.number("smoothing"),    table.number("validation_rms")};
  const bool fits =
      network.widths.size() == inputs && network.trend.size() == inputs + 1 &&
      network.weights.size() == network.centres.size() &&
      std::ranges::all_of(network.widths, [](double width) { return width > 1e-9; }) &&
      std::ranges::all_of(network.centres, [&](const Inputs& centre) { return centre.size() == inputs; });
  if (!fits) {
    io::fail_at(table.where(), "this network does not fit its {} input(s). Run `trammel deflect fit` again.",
                inputs);
  }
  return network;
}

DirectionModel read_direction(const io::Toml& table) {
  table.allow_only({"direction", "radial_depth", "feed", "axial_depth", "centre", "width"});
  const auto direction = parse_direction(table.text("direction"));
  if (!direction) {
    io::fail_at(table.where("direction"), "the direction must be down, up or unknown");
  }
  DirectionModel model{*direction};
  for (const auto& [key, member] : condition_keys) {
    const std::vector<double> range = table.has(key) ? table.numbers(key) : std::vector{0.0, 0.0};
    if (range.size() != 2 || range[0] < 0 || range[0] > range[1] ||
        (member == &Conditions::radial_depth && range[0] == range[1])) {
      io::fail_at(table.where(key), "{} must be the least and the greatest value that was trained", key);
    }
    model.low.*member = range[0];
    model.high.*member = range[1];
  }
  model.centre = read_network(table.table("centre"), model.inputs({}).size());
  model.width = read_network(table.table("width"), model.inputs({}).size());
  return model;
}

}  // namespace

std::string_view name_of(Direction direction) {
  return direction == Direction::down ? "down" : (direction == Direction::up ? "up" : "unknown");
}

std::optional<Direction> parse_direction(std::string_view text) {
  const std::string word = io::lower(io::trim(text));
  if (word == "down" || word == "climb") {
    return Direction::down;
  }
  if (word == "up" || word == "conventional") {
    return Direction::up;
  }
  return word == "unknown" ? std::optional(Direction::unknown) : std::nullopt;
}

Inputs DirectionModel::inputs(const Conditions& conditions) const {
  Inputs values;
  for (const auto& [key, member] : condition_keys) {
    if (low.*member < high.*member) {
      const bool unknown = conditions.*member == 0 && member != &Conditions::radial_depth;
      values.push_back(unknown ? low.*member : std::clamp(conditions.*member, low.*member, high.*member));
    }
  }
  return values;
}

Band DirectionModel::band(const Conditions& conditions) const {
  const double depth = conditions.radial_depth;
  Inputs at = inputs(conditions);
  Band band{centre(at), width(at)};
  if (depth < low.radial_depth) {
    const double part = depth > 0 ? depth / low.radial_depth : 0;
    band = {band.centre * part, band.width * part};
  } else if (depth > high.radial_depth) {
    const double reach = 0.1 * (high.radial_depth - low.radial_depth);
    at[0] -= reach;
    band.centre += (band.centre - centre(at)) * std::min((depth - high.radial_depth) / reach, 1.0);
  }
  return {band.centre, std::max(band.width, 0.0)};
}

const DirectionModel* Model::find(Direction direction) const {
  for (const Direction wanted : {direction, Direction::unknown}) {
    if (const auto found = std::ranges::find(directions, wanted, &DirectionModel::direction);
        found != directions.end()) {
      return &*found;
    }
  }
  return nullptr;
}

std::string to_toml(const Model& model) {
  io::TomlWriter writer(model_kind);
  writer.comment("Lengths are mm and feeds mm/min. Each range is what was trained.");
  if (model.diameter > 0) {
    writer.number("diameter", model.diameter);
  }
  if (model.rpm > 0) {
    writer.number("rpm", model.rpm);
  }
  for (const DirectionModel& milling : model.directions) {
    writer.array_table("milling").text("direction", name_of(milling.direction));
    for (const auto& [key, member] : condition_keys) {
      if (milling.high.*member > 0) {
        writer.numbers(key, {milling.low.*member, milling.high.*member});
      }
    }
    write_network(writer, "milling.centre", milling.centre);
    write_network(writer, "milling.width", milling.width);
  }
  return writer.str();
}

Model parse_model(std::string_view bytes, const std::string& name) {
  const io::Toml file = io::Toml::parse(bytes, name);
  file.require_model(model_kind);
  file.allow_only({"format", "kind", "diameter", "rpm", "milling"});
  Model model{file.number("diameter", 0), file.number("rpm", 0)};
  for (const io::Toml& table : file.tables("milling")) {
    model.directions.push_back(read_direction(table));
  }
  if (model.directions.empty()) {
    io::fail_at({name}, "there is no [[milling]] table. Make the model with `trammel deflect fit`.");
  }
  return model;
}

}  // namespace trammel::deflection
