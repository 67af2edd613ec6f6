#include "realtime/error_terms.h"

#include <algorithm>

namespace trammel::rt {
namespace {

constexpr std::array<std::string_view, term_count> term_names{
    "EXX",  "EYX",  "EZX",  "EAX",     "EBX",     "ECX",     "EXY",         "EYY",         "EZY",
    "EAY",  "EBY",  "ECY",  "EXZ",     "EYZ",     "EZZ",     "EAZ",         "EBZ",         "ECZ",
    "EC0Y", "EB0Z", "EA0Z", "drift_x", "drift_y", "drift_z", "expansion_x", "expansion_y", "expansion_z"};

char capital(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

Vec3 along(std::size_t axis, double length) {
  return {axis == 0 ? length : 0.0, axis == 1 ? length : 0.0, axis == 2 ? length : 0.0};
}

}  // namespace

std::string_view term_name(Term term) { return term_names[index_of(term)]; }

std::optional<Term> find_term(std::string_view name) {
  for (std::size_t i = 0; i < term_count; ++i) {
    if (std::equal(name.begin(), name.end(), term_names[i].begin(), term_names[i].end(),
                   [](char a, char b) { return capital(a) == capital(b); })) {
      return term_at(i);
    }
  }
  return std::nullopt;
}

std::optional<Chain> parse_chain(std::string_view letters) {
  Chain chain{};
  std::array<bool, 3> used{};
  std::size_t count = 0;
  for (const char letter : letters) {
    const std::size_t axis = std::string_view("XYZ").find(capital(letter));
    if (axis >= used.size() || used[axis]) {
      return std::nullopt;
    }
    used[axis] = true;
    chain[count++] = static_cast<std::uint8_t>(axis);
  }
  if (count == 0) {
    return std::nullopt;
  }
  for (std::uint8_t axis = 0; axis < 3; ++axis) {
    if (!used[axis]) {
      chain[count++] = axis;
    }
  }
  return chain;
}

Vec3 lever_arm(const Geometry& geometry, std::size_t axis, const Vec3& q, const Vec3& tool) {
  // An axis swings the tool and every axis that lies between it and the tool.
  Vec3 arm = geometry.tool - tool;
  for (std::size_t link = 2; link > 0 && geometry.chain[link] != axis; --link) {
    const std::size_t carried = geometry.chain[link];
    arm[carried] += q[carried] - geometry.reference[carried];
  }
  return arm;
}

Vec3 unit_effect(const Geometry& geometry, Term term, const Vec3& q, const Vec3& tool) {
  if (is_motion_term(term)) {
    const std::size_t direction = error_direction(term);
    return direction < 3 ? along(direction, 1.0)
                         : cross(along(direction - 3, 1.0), lever_arm(geometry, moving_axis(term), q, tool));
  }
  const Vec3 travel = q - geometry.reference;
  switch (term) {
    case Term::EC0Y:
      return along(0, -travel.y);
    case Term::EB0Z:
      return along(0, travel.z);
    case Term::EA0Z:
      return along(1, -travel.z);
    default:
      break;
  }
  if (term < Term::ExpansionX) {
    return along(index_of(term) - index_of(Term::DriftX), 1.0);
  }
  const std::size_t axis = index_of(term) - index_of(Term::ExpansionX);
  return along(axis, travel[axis]);
}

}  // namespace trammel::rt
