// What is known of one tool's deflection. Errors are mm of material left on the wall.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "deflection/network.h"

namespace trammel::deflection {

enum class Direction : std::uint8_t { unknown, down, up };

/// "down", "up" or "unknown".
std::string_view name_of(Direction direction);
/// Also takes "climb" and "conventional", in any letter case.
std::optional<Direction> parse_direction(std::string_view text);

/// A side cut. 0 stands for what is not known.
struct Conditions {
  double radial_depth = 0;  // mm, as commanded
  double feed = 0;          // mm/min
  double axial_depth = 0;   // mm
};

/// The errors over a wall's height lie within `width` / 2 of `centre`.
struct Band {
  double centre = 0;
  double width = 0;
};

/// The networks for one milling direction. Their inputs are those conditions that differ between `low` and
/// `high`.
struct DirectionModel {
  Direction direction = Direction::unknown;
  Conditions low{};  // the range that was trained
  Conditions high{};
  Network centre{};
  Network width{};

  [[nodiscard]] Inputs inputs(const Conditions& conditions) const;
  /// Below the trained depths the band shrinks in proportion. Above them it follows its slope for a tenth of
  /// their range, and then stays. Feed and axial depth are held within their ranges.
  [[nodiscard]] Band band(const Conditions& conditions) const;
};

struct Model {
  double diameter = 0;  // mm; 0 if not known, as is the spindle speed
  double rpm = 0;
  std::vector<DirectionModel> directions{};

  /// One of unknown direction serves both. Null if only the other direction was trained.
  [[nodiscard]] const DirectionModel* find(Direction direction) const;
};

std::string to_toml(const Model& model);
/// `name` is for messages. Throws io::Error.
Model parse_model(std::string_view bytes, const std::string& name);

}  // namespace trammel::deflection
