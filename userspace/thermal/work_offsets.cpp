#include "thermal/work_offsets.h"

#include <algorithm>
#include <cmath>

#include "io/number.h"
#include "io/text.h"
#include "io/toml.h"
#include "io/toml_writer.h"

namespace trammel::thermal {
namespace {

// The parameter file keeps six decimals, which may be of an inch.
bool same_offset(double a, double b) { return std::abs(a - b) < 5e-5; }

auto is_for(std::size_t system, std::size_t axis) {
  return [=](const TouchOff& entry) { return entry.system == system && entry.axis == axis; };
}

}  // namespace

WorkOffsets parse_work_offsets(std::string_view parameters, double mm_per_unit) {
  constexpr long long g54_x = 5221;
  constexpr std::size_t stride = 20;
  WorkOffsets offsets{};
  for (const std::string_view line : io::split_lines(parameters)) {
    const std::vector<std::string_view> words = io::split_words(line);
    const long long number = words.size() < 2 ? 0 : io::parse_integer(words[0]).value_or(0);
    const auto place = static_cast<std::size_t>(std::max(number, g54_x) - g54_x);
    if (number >= g54_x && place / stride < offsets.size() && place % stride < 3) {
      offsets[place / stride][place % stride] = io::parse_number(words[1]).value_or(0) * mm_per_unit;
    }
  }
  return offsets;
}

bool note_touch_offs(std::vector<TouchOff>& record, const WorkOffsets& before, const WorkOffsets& after,
                     double time, double tool_length) {
  bool noted = false;
  for (std::size_t system = 0; system < after.size(); ++system) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double value = after[system][axis];
      const auto known = std::ranges::find_if(record, is_for(system, axis));
      if (!same_offset(value, before[system][axis]) &&
          (known == record.end() || !same_offset(value, known->value))) {
        std::erase_if(record, is_for(system, axis));
        record.push_back({system, axis, value, time, tool_length});
        noted = true;
      }
    }
  }
  return noted;
}

std::string format_touch_offs(const std::vector<TouchOff>& record) {
  io::TomlWriter out("touch-offs");
  for (const TouchOff& entry : record) {
    out.array_table("touch_offs").text("system", work_system_names.at(entry.system));
    out.text("axis", std::string(1, "XYZ"[entry.axis])).number("value", entry.value);
    out.number("time", entry.time).number("tool_length", entry.tool_length);
  }
  return out.str();
}

std::vector<TouchOff> read_touch_offs(const std::filesystem::path& path) {
  std::vector<TouchOff> record;
  if (!std::filesystem::exists(path)) {
    return record;
  }
  const io::Toml file = io::Toml::read(path);
  file.require_model("touch-offs");
  for (const io::Toml& entry : file.tables("touch_offs")) {
    const auto system = static_cast<std::size_t>(std::ranges::find(work_system_names, entry.text("system")) -
                                                 work_system_names.begin());
    const std::size_t axis = std::string_view("XYZ").find(entry.text("axis"));
    if (system == work_system_names.size() || axis > 2) {
      io::fail_at(entry.where(), "system must be one of G54 to G59.3, and axis one of X, Y and Z");
    }
    record.push_back(
        {system, axis, entry.number("value"), entry.number("time"), entry.number("tool_length")});
  }
  return record;
}

std::vector<OffsetMove> offset_moves(const OffsetsAt& last, const OffsetsAt& now,
                                     const std::vector<TouchOff>& record, const rt::ThermalTerms& correction,
                                     const Vec3& origin) {
  constexpr double just_now = 300;  // s
  const double whole_at = now.time - just_now;
  std::vector<OffsetMove> moves;
  for (std::size_t system = 0; system < now.offsets.size(); ++system) {
    const Vec3& offset = now.offsets[system];
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (same_offset(offset[axis], last.offsets[system][axis])) {
        continue;
      }
      const auto known = std::ranges::find_if(record, is_for(system, axis));
      const bool timed = known != record.end() && same_offset(known->value, offset[axis]);
      const TouchOff touch = timed ? *known : TouchOff{.time = now.time};
      const double share = touch.time <= last.time  ? 0
                           : touch.time >= whole_at ? 1
                                                    : (touch.time - last.time) / (whole_at - last.time);
      const double shift =
          share * rt::thermal_error(correction, offset + Vec3{0, 0, touch.tool_length} - origin)[axis];
      if (!same_offset(shift, 0)) {
        moves.push_back({system, axis, offset[axis] + shift, shift, timed});
      }
    }
  }
  return moves;
}

std::string gcode_of(const OffsetMove& move) {
  return fmt::format("G10 L2 P{} {}[{} / [1 + 24.4 * #<_imperial>]]", move.system + 1, "XYZ"[move.axis],
                     io::fixed(move.value, 6));
}

}  // namespace trammel::thermal
