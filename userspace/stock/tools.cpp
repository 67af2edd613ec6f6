#include "stock/tools.h"

#include <algorithm>
#include <cctype>
#include <cmath>

#include "gcode/tokens.h"
#include "io/error.h"
#include "io/number.h"
#include "io/text.h"
#include "io/units.h"

namespace trammel::stock {
namespace {

bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }

// Whether a word of `text` begins with one of `starts`.
bool mentions(std::string_view text, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) {
    for (std::size_t at = text.find(start); at != std::string_view::npos; at = text.find(start, at + 1)) {
      if (at == 0 || !is_letter(text[at - 1])) {
        return true;
      }
    }
    return false;
  });
}

// The number that follows the first of `labels` to have one, as in "d=6", "dia. - .25" or "diameter: 6mm".
std::optional<double> labelled(std::string_view text, std::initializer_list<std::string_view> labels) {
  for (const std::string_view label : labels) {
    for (std::size_t at = text.find(label); at != std::string_view::npos; at = text.find(label, at + 1)) {
      const std::size_t begin = text.find_first_not_of(" \t=:-#", at + label.size());
      if ((at > 0 && is_letter(text[at - 1])) || begin == std::string_view::npos) {
        continue;
      }
      const std::string_view digits =
          text.substr(begin, text.find_first_not_of("0123456789.", begin) - begin);
      const bool fraction = text.substr(begin + digits.size()).starts_with('/');
      if (const auto number = io::parse_number(digits); number && !fraction) {
        return number;
      }
    }
  }
  return std::nullopt;
}

// As in "60 deg" or "90°".
std::optional<double> degrees_in(std::string_view text) {
  const std::size_t unit = std::min(text.find("deg"), text.find("°"));
  if (unit == std::string_view::npos) {
    return std::nullopt;
  }
  const std::string_view before = io::trim(text.substr(0, unit));
  return io::parse_number(before.substr(before.find_last_not_of("0123456789.") + 1));
}

// The cutter that a description in lower case names. Nothing if a Z-map cannot stand for it: a tool that
// undercuts or forms, or one whose corner or angle is missing.
std::optional<Cutter> described_cutter(std::string_view text, double diameter, double mm_per_unit) {
  if (diameter < 0.01 || diameter > 1000 ||
      mentions(text, {"tap ", "thread", "probe", "lollipop", "dovetail", "slot mill", "t-slot", "saw", "form",
                      "ream", "boring", "tapered", "radius mill"}) ||
      text.ends_with(" tap")) {
    return std::nullopt;
  }
  if (mentions(text, {"drill", "chamfer", "v-bit", "vbit", "v bit", "vee", "engrav", "countersink",
                      "counter sink"})) {
    const bool drill = mentions(text, {"drill"});
    // Fusion's TAPER is a drill's included angle, but half that of a chamfer mill.
    const auto taper = labelled(text, {"taper"});
    const double degrees =
        taper ? *taper * (mentions(text, {"chamfer"}) ? 2 : 1) : degrees_in(text).value_or(drill ? 118 : 0);
    if (degrees < 1 || degrees > 179) {
      return std::nullopt;
    }
    return Cutter{Shape::vee, diameter, 0, degrees * io::radians_per_degree};
  }
  if (mentions(text, {"ball", "spherical"})) {
    return Cutter{Shape::ball, diameter};
  }
  const auto corner = labelled(text, {"cr", "corner radius", "corner rad.", "corner rad"});
  if (mentions(text, {"bull", "toroid"})) {
    const auto radius = corner ? corner : labelled(text, {"r"});
    return radius ? std::optional(rounded_cutter(diameter, *radius * mm_per_unit)) : std::nullopt;
  }
  return rounded_cutter(diameter, corner.value_or(0) * mm_per_unit);
}

// What the comments say of each tool. `units` is mm per unit for each tool that is wanted.
std::map<int, KnownCutter> commented_cutters(const gcode::Program& program,
                                             const std::map<int, double>& units) {
  std::map<int, KnownCutter> found;
  std::vector<gcode::Token> tokens;
  for (int line = 1; line <= program.line_count() && found.size() < units.size(); ++line) {
    if (program.line(line).find_first_of("(;") == std::string_view::npos) {
      continue;
    }
    gcode::tokenize(program.line(line), tokens);
    for (const gcode::Token& token : tokens) {
      if (token.kind != gcode::TokenKind::comment) {
        continue;
      }
      for (const auto& [tool, mm_per_unit] : units) {
        const auto read = cutter_from_comment(gcode::comment_text(token), mm_per_unit);
        if (read && (read->tool == tool || tool == 0)) {
          found.try_emplace(tool, KnownCutter{read->cutter, fmt::format("the comment on line {}", line)});
        }
      }
    }
  }
  return found;
}

std::optional<KnownCutter> listed_cutter(const gcode::Machine& machine, int tool) {
  const gcode::Tool* listed = machine.ini.empty() ? nullptr : gcode::find_tool(machine, tool);
  const auto cutter = listed != nullptr
                          ? described_cutter(io::lower(listed->comment), listed->diameter, machine.unit)
                          : std::nullopt;
  return cutter ? std::optional(KnownCutter{*cutter, "the tool table"}) : std::nullopt;
}

const NumberedCutter* given_cutter(std::span<const NumberedCutter> given, int tool) {
  if (tool == 0 && given.size() == 1) {
    return given.data();
  }
  const auto found = std::ranges::find(given, tool, &NumberedCutter::tool);
  return found == given.end() ? nullptr : &*found;
}

}  // namespace

const Cutter* Tools::find(int tool) const {
  const auto found = cutters.find(tool);
  return found == cutters.end() ? nullptr : &found->second.cutter;
}

void offer_diameters(gcode::Machine& machine, std::span<const NumberedCutter> given) {
  if (machine.ini.empty()) {
    for (const auto& [tool, cutter] : given) {
      gcode::set_tool_diameter(machine, given.size() == 1 ? 0 : tool, cutter.diameter);
    }
  }
}

std::optional<NumberedCutter> cutter_from_comment(std::string_view comment, double mm_per_unit) {
  const std::string text = io::lower(io::trim(comment));
  const auto tool = labelled(text, {"t", "tool"});
  // A bare "D2" names an offset register.
  const auto diameter =
      labelled(text, {"d=", "d =", "diameter", "tool dia.", "diam.", "diam", "dia.", "dia"});
  if (!tool || !diameter || *tool != std::floor(*tool) || *tool > 1e8) {
    return std::nullopt;
  }
  const auto cutter = described_cutter(text, *diameter * mm_per_unit, mm_per_unit);
  return cutter ? std::optional(NumberedCutter{static_cast<int>(*tool), *cutter}) : std::nullopt;
}

Tools find_cutters(const gcode::Program& program, std::span<const NumberedCutter> given) {
  for (const NumberedCutter& entry : given) {
    if (given_cutter(given, entry.tool) != &entry) {
      io::fail("--tool describes tool {} twice", entry.tool);
    }
  }
  std::map<int, double> units;
  for (const gcode::Move& move : program.moves) {
    if (move.kind != gcode::Motion::rapid) {
      const gcode::State& state = program.state(move);
      units.try_emplace(state.tool, state.inches ? io::mm_per_inch : 1.0);
    }
  }
  // A comment speaks for an unnumbered tool only in a program that never changes tools.
  std::map<int, double> sought = units;
  std::erase_if(sought, [&](const auto& entry) { return entry.first == 0 && units.size() > 1; });
  const auto commented = commented_cutters(program, sought);

  Tools tools;
  for (const auto& [tool, mm_per_unit] : units) {
    const auto comment = commented.find(tool);
    if (const NumberedCutter* flag = given_cutter(given, tool)) {
      tools.cutters[tool] = {flag->cutter, "--tool"};
      if (comment != commented.end() &&
          std::abs(comment->second.cutter.diameter / flag->cutter.diameter - 1) > 0.02) {
        tools.notes.push_back(fmt::format("{}: --tool makes T{} a {}, but {} says {}", program.name, tool,
                                          describe(flag->cutter), comment->second.source,
                                          describe(comment->second.cutter)));
      }
    } else if (comment != commented.end()) {
      tools.cutters[tool] = comment->second;
    } else if (const auto listed = listed_cutter(program.options.machine, tool)) {
      tools.cutters[tool] = *listed;
    }
  }
  if (tools.cutters.empty() && !units.empty()) {
    const int tool = units.rbegin()->first;
    io::fail_at({program.name}, "nothing describes {}. Give it as, say, --tool {}:flat:6.",
                tool == 0 ? "the cutter" : fmt::format("T{}, with which the program cuts", tool),
                std::max(tool, 1));
  }
  return tools;
}

}  // namespace trammel::stock
