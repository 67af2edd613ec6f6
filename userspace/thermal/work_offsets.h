#pragma once

// A work offset that is touched off while the machine has an uncorrected error takes that error in.
// When a refresh then removes the error, the offset must move with it.

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "realtime/thermal_terms.h"

namespace trammel::thermal {

inline constexpr std::array<const char*, 9> work_system_names{"G54", "G55",   "G56",   "G57",  "G58",
                                                              "G59", "G59.1", "G59.2", "G59.3"};
using WorkOffsets = std::array<Vec3, work_system_names.size()>;  // mm

// From the text of LinuxCNC's parameter file.
WorkOffsets parse_work_offsets(std::string_view parameters, double mm_per_unit);

// When one axis of one work offset got its value.
struct TouchOff {
  std::size_t system = 0;
  std::size_t axis = 0;
  double value = 0;
  double time = 0;
  double tool_length = 0;
};

// Notes each axis that differs between `before` and `after`, unless it has that value on record
// already. True if it noted any.
bool note_touch_offs(std::vector<TouchOff>& record, const WorkOffsets& before, const WorkOffsets& after,
                     double time, double tool_length);

std::string format_touch_offs(const std::vector<TouchOff>& record);
std::vector<TouchOff> read_touch_offs(const std::filesystem::path& path);  // none if there is no file

struct OffsetsAt {
  double time = 0;
  WorkOffsets offsets{};
};

struct OffsetMove {
  std::size_t system = 0;
  std::size_t axis = 0;
  double value = 0;    // the new one
  double shift = 0;    // from the old one
  bool timed = false;  // if not, this is the move for a touch-off made just now
};

// For the axes that were set between two refreshes. `correction` is what the second adds, about
// `origin`. It is taken to have built up evenly, and to be whole five minutes before the refresh.
std::vector<OffsetMove> offset_moves(const OffsetsAt& last, const OffsetsAt& now,
                                     const std::vector<TouchOff>& record, const rt::ThermalTerms& correction,
                                     const Vec3& origin);

// The G10 line that makes a move, under G20 and G21 alike.
std::string gcode_of(const OffsetMove& move);

}  // namespace trammel::thermal
