// What the G-code and APT front ends share: one move of the tip in, joint-space segments out, and the tally.
#pragma once

#include <span>

#include "io/error.h"
#include "linearize/corners.h"
#include "linearize/linearize.h"

namespace trammel::linearize {

/// Begins the comment that marks a program as joint-space.
inline constexpr std::string_view joint_space_mark = "Joint space, by trammel linearize";

/// The rewriter is given numbers that are already rounded, and prints them as they are.
inline constexpr int printed_decimals = 8;

struct TipMove {
  TipPath path;  // in work coordinates
  int line = 0;
  bool rapid = false;
  double minutes = 0;
  bool start_known = true;  // if not, only the end is transformed
};

class Converter {
 public:
  Converter(const Settings& settings, std::string name);

  /// In work coordinates, with feeds that keep the move's time. Valid until the next call. An arc stays one
  /// if it lies in the state's plane on the machine too.
  std::span<const gcode::Segment> convert(const TipMove& move, const gcode::State& state);
  /// Counts a move that is its own joint-space form.
  void pass(const gcode::Move& move, const gcode::State& state);
  /// The P of G64 that the move before the latest must end with, as Corners::next gives it.
  [[nodiscard]] double blend_before() const { return blend_before_; }

  void warn(int line, const std::string& what);
  /// The lines that the result begins with.
  [[nodiscard]] std::vector<std::string> preamble() const;
  [[nodiscard]] Result finish(std::string text);

 private:
  bool keep_arc(const Block& block, const gcode::State& state);
  double divide_into_lines(const Block& block, const TipMove& move);
  void note_corner(const gcode::Segment& first, const gcode::Segment& last, const gcode::State& state);
  void compare_methods(const Block& block, bool whole, double error);
  void watch_limits(const gcode::Segment& segment, const gcode::State& state, int line);

  const Settings& settings_;
  std::string name_;
  int decimals_;
  bool limited_ = false;
  Result result_;
  Spacing spacing_;
  Corners corners_;
  double blend_before_ = 0;
  std::vector<gcode::Segment> segments_;
  gcode::AxisMask past_travel_ = 0;  // already warned of

  struct Slowing {
    std::size_t blocks = 0;
    int first_line = 0;
    int worst_line = 0;
    double worst = 1;  // of the time that the joint needs over the time programmed
  };
  std::array<Slowing, gcode::axis_count> slowings_{};
};

/// The words that set a blend tolerance, in mm; an exact stop for 0.
std::string blend_words(double blend, const gcode::State& state);

// The two front ends.
Result linearize_gcode(std::string text, const std::string& name, const Settings& settings);
Result linearize_apt(std::string_view text, const std::string& name, const Settings& settings);

}  // namespace trammel::linearize
