// APT cutter-location files, as NX, CATIA and SolidWorks CAM write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "realtime/vec3.h"

namespace trammel::linearize {

/// Leads to a location: right-handed about `axis`, with any rise along it.
struct Circle {
  Vec3 centre{};
  Vec3 axis{};
  int turns = 1;  // begun, as the P word of G2
};

/// One thing that the file asks for. Lengths are mm.
struct Step {
  enum class Kind { move, tool_change, compensation, words };

  Kind kind = Kind::move;
  int line = 0;
  Vec3 tip{};
  Vec3 tool_axis{0, 0, 1};
  double feed = 0;  // mm/min; 0 in a rapid
  std::optional<Circle> circle{};
  int tool = 0;
  std::string words{};  // G-code that does not move
};

struct CutterLocations {
  std::vector<Step> steps;
  std::vector<std::string> notes;
};

bool looks_like_apt(std::string_view bytes, const std::string& name);
/// Throws io::Error at a record that it does not understand, unless that is known to leave the motion alone.
CutterLocations parse_apt(std::string_view text, const std::string& name);

}  // namespace trammel::linearize
