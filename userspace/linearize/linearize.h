// Turns a tool-centre-point path into joint-space G-code that keeps the tip within a tolerance.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "gcode/machine.h"
#include "linearize/kinematics.h"
#include "linearize/spacing.h"

namespace trammel::linearize {

/// Lengths are mm and angles radians.
struct Settings {
  Kinematics kinematics{};
  gcode::Machine machine{};  // offsets, tools and limits
  double tolerance = 0.01;
  double rapid_tolerance = 0.1;
  double blend_tolerance = 0.01;  // what LinuxCNC's blending may add at the tip
  /// For cutter locations: how far the tool axis may leave the great circle between two of them.
  std::optional<double> axis_tolerance{};
  Method method = Method::fewest;
  bool cutter_compensation = true;  // whether CUTCOM becomes G41 and G42
  bool starts_in_tcp = false;       // before a program's first M428
  bool selects_identity = false;    // whether the result begins with M429
  bool check_only = false;          // measure, and write nothing
  bool joint_space = false;         // with check_only: the program is in joint space already
  bool compare_methods = false;
  std::filesystem::path subroutine_folder{};
  std::function<void(double fraction)> progress{};
};

struct BlockResult {
  int line = 0;
  std::uint32_t parts = 1;
  double before = 0;  // the tip's deviation if the block were only transformed
  double after = 0;
  Angles angles{};  // at its end
};

struct MethodResult {
  std::size_t feed_blocks = 0;
  double worst = 0;
};

struct Result {
  std::string text;  // empty with check_only
  std::vector<std::string> warnings;
  std::vector<BlockResult> blocks;  // the feed moves of the input
  std::size_t feed_blocks = 0;      // of the output
  std::size_t rapids_before = 0;
  std::size_t rapids = 0;
  double minutes = 0;                                       // of cutting, as programmed
  double limited_minutes = 0;                               // with each joint held to its velocity limit
  std::array<MethodResult, method_names.size()> methods{};  // with compare_methods

  /// The block with the largest `before` or `after`; an empty one if there is none.
  [[nodiscard]] BlockResult worst(double BlockResult::*error) const;
};

inline constexpr double least_tolerance = 1e-4;
inline constexpr std::size_t max_blocks = 4'000'000;  // of the result

/// `bytes` is G-code or APT, told apart by its content. Throws io::Error, naming the line.
Result linearize(std::string bytes, const std::string& name, const Settings& settings);

}  // namespace trammel::linearize
