#include "cycles/write.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "cycles/routines.h"
#include "io/error.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::cycles {
namespace {

constexpr std::size_t longest_log_path = 230;  // LinuxCNC reads lines of up to 253 characters

// A user's text after a semicolon. The label in front keeps it from being read as a command.
std::string remark(std::string_view label, std::string_view text) {
  std::string safe = io::printable(text.substr(0, 60));
  std::ranges::replace(safe, '(', '[');
  std::ranges::replace(safe, ')', ']');
  return fmt::format("; {}: {}\n", label, safe);
}

void require_word(std::string_view text, std::string_view also_allowed, const char* what) {
  const auto allowed = [&](char c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || also_allowed.find(c) != std::string_view::npos;
  };
  if (text.empty() || text.size() > 34 || !std::ranges::all_of(text, allowed)) {
    io::fail("G-code cannot name the {} {}: use up to 34 small letters, digits and {}", what,
             io::excerpt(text), also_allowed);
  }
}

std::string checked_log_path(const std::filesystem::path& log) {
  std::string path = log.string();
  if (path.empty() || path.size() > longest_log_path || path.find_first_of("()") != std::string::npos ||
      io::printable(path) != path) {
    io::fail(
        "{}: LinuxCNC cannot log to a path that has parentheses or control characters, or is longer than "
        "{} bytes. Use another folder or name.",
        io::printable(path), longest_log_path);
  }
  return path;
}

std::string arguments(std::initializer_list<double> values) {
  std::string text;
  for (const double value : values) {
    text += " [" + io::trimmed(value, 7) + "]";
  }
  return text;
}

std::string settings_lines(const Plan& plan, const WriteOptions& options) {
  const Settings& settings = plan.settings;
  std::string text = fmt::format("    ({},{})\n    (LOG,trammel-cycle 1 {} {})\n",
                                 options.first_station == 0 ? "LOGOPEN" : "LOGAPPEND",
                                 checked_log_path(options.log), fingerprint(plan), options.first_station);
  const auto set = [&](const char* name, double value) {
    text += fmt::format("    #<_tr_{}> = {}\n", name, io::trimmed(value, 6));
  };
  set("g53", plan.frame == Frame::machine ? 1 : 0);
  set("has_y", plan.has_y ? 1 : 0);
  set("traverse", settings.traverse_feed);
  set("fast", settings.fast_feed);
  set("back_off", settings.back_off);
  set("agreement", settings.agreement);
  set("repeats", settings.repeats);
  set("retries", settings.retries);
  return text;
}

// Up to `above`'s height if the probe is lower, then across. It never comes down on the way.
std::string arrival_lines(const Vec3& above, std::size_t axis, const std::string& name) {
  const std::array<std::string, 3> here{"#<_tr_x>", "#<_tr_y>", "#<_tr_z>"};
  std::string up;
  std::string across;
  for (std::size_t i = 0; i < 3; ++i) {
    const std::string goal = io::trimmed(above[i], 7);
    up +=
        i == axis ? fmt::format(" [{0} + [{1} GT {0}] * [{1} - {0}]]", here[i], goal) : " [" + here[i] + "]";
    across += " [" + (i == axis ? here[i] : goal) + "]";
  }
  return fmt::format("    o<{0}_go> call{1} [0]\n    o<{0}_go> call{2} [0]\n", name, up, across);
}

std::string station_lines(const Plan& plan, std::size_t index, const std::string& name) {
  const Station& station = plan.stations[index];
  const std::vector<Vec3> path = path_of(station, plan);
  std::string text = fmt::format("\n    {}    #<_tr_station> = {}\n", remark("Station", station.name), index);
  text += arrival_lines(path.front(), static_cast<std::size_t>(plan.clearance_axis), name);
  const auto go = [&](const std::vector<Vec3>& points) {
    for (const Vec3& point : points) {
      text += fmt::format("    o<{}_go> call{}\n", name, arguments({point.x, point.y, point.z, 0}));
    }
  };
  for (std::size_t i = 0; i < station.touches.size(); ++i) {
    const Touch& touch = station.touches[i];
    const Vec3 along = normalized(touch.direction);
    go(touch.via);
    text += fmt::format(
        "    o<{}_touch> call{}\n", name,
        arguments({touch.contact.x, touch.contact.y, touch.contact.z, along.x, along.y, along.z,
                   touch.standoff, touch.overtravel, touch.slow_feed.value_or(plan.settings.slow_feed),
                   touch.may_miss ? 1.0 : 0.0, static_cast<double>(i)}));
  }
  go(station.exit);
  go({path.back()});
  return text + fmt::format("    (LOG,done {})\n", index);
}

}  // namespace

std::string write_subroutine(const Plan& plan, const WriteOptions& options, const std::string& name) {
  validate(plan);
  require_word(name, "_-", "subroutine");
  require_word(options.volcomp, "_-.", "volcomp instance");
  std::string text = routines(name, options.volcomp) + "  o1 if [#1 EQ 0]\n    " +
                     remark("Cycle", plan.title) + settings_lines(plan, options) + "  o1 else";
  if (const std::optional<Vec3>& to = options.retreat) {
    text += fmt::format("\n    o<{}_go> call{}\n", name, arguments({to->x, to->y, to->z, 1}));
  }
  for (std::size_t index = options.first_station; index < plan.stations.size(); ++index) {
    text += station_lines(plan, index, name);
  }
  return text + fmt::format("\n  o1 endif\no<{}_plan> endsub\n", name);
}

std::string write_program(const Plan& plan, const WriteOptions& options) {
  return "%\n" + remark("Probing cycle", plan.title) +
         "; Written by Trammel. Home the machine, load the probe, and run this from its first line.\n"
         "; The moves are at the end of the file. A preview shows none of them.\n\n" +
         write_subroutine(plan, options, "trammel_cycle") + "\no<trammel_cycle> call\n%\n";
}

}  // namespace trammel::cycles
