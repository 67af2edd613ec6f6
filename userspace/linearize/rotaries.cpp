#include "linearize/rotaries.h"

#include <algorithm>
#include <numbers>
#include <optional>
#include <span>
#include <utility>

#include "io/error.h"
#include "io/number.h"
#include "io/units.h"

namespace trammel::linearize {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

/// Both ends of a cut this near to the pole may take either solution: the tool hardly leans in between.
constexpr double near_pole = 2 * io::radians_per_degree;

struct Travel {
  explicit Travel(const gcode::AxisLimits& limits)
      : min(limits.wrapped ? -INFINITY : limits.min), max(limits.wrapped ? INFINITY : limits.max) {}

  [[nodiscard]] bool holds(double angle) const { return angle >= min - 1e-6 && angle <= max + 1e-6; }
  [[nodiscard]] double clamped(double angle) const { return std::clamp(angle, min, std::max(min, max)); }
  [[nodiscard]] bool limited() const { return std::isfinite(min) || std::isfinite(max); }

  double min;
  double max;
};

double nearest_turn(double angle, double to) { return to + std::remainder(angle - to, full_turn); }
double travel_between(const Angles& a, const Angles& b) {
  return std::abs(a.tilt - b.tilt) + std::abs(a.spin - b.spin);
}

/// Dynamic programming over the points that are off the pole. Each has a few candidates, and each candidate
/// remembers the cheapest way to it.
class AngleChooser {
 public:
  AngleChooser(const std::vector<Orientation>& path, const Kinematics& kinematics,
               const gcode::Machine& machine, const std::string& name)
      : path_(path),
        kinematics_(kinematics),
        name_(name),
        tilts_(machine.limits[kinematics.mechanism->tilt_axis]),
        spins_(machine.limits[kinematics.mechanism->spin_axis]) {}

  std::vector<Angles> choose() {
    candidates_.push_back({{tilts_.clamped(0), spins_.clamped(0)}});
    bool free = true;
    for (std::size_t index = 0; index < path_.size(); ++index) {
      const auto solutions = kinematics_.solutions(path_[index].tool_axis);
      const bool on_pole = off_pole(solutions[0]) < pole_radius;
      // Through the pole, the spin may go anywhere.
      free = free || path_[index].free || on_pole;
      if (!on_pole) {
        advance(index, solutions, std::exchange(free, false));
      }
    }
    return fill_poles(trace_back());
  }

 private:
  struct Candidate {
    Angles angles;
    double travel = 0;
    std::uint32_t previous = 0;
    std::uint32_t point = 0;
  };

  [[nodiscard]] double off_pole(const Angles& angles) const {
    return std::abs(std::remainder(angles.tilt - kinematics_.mechanism->pole, std::numbers::pi));
  }

  [[nodiscard]] std::size_t cheapest(std::size_t begin, std::size_t end) const {
    const std::span range(&candidates_[begin], end - begin);
    return begin +
           static_cast<std::size_t>(std::ranges::min_element(range, {}, &Candidate::travel) - range.begin());
  }

  void offer(std::size_t from, const Angles& angles, std::size_t point) {
    if (!tilts_.holds(angles.tilt) || !spins_.holds(angles.spin)) {
      return;
    }
    const Candidate offered{{tilts_.clamped(angles.tilt), spins_.clamped(angles.spin)},
                            candidates_[from].travel + travel_between(candidates_[from].angles, angles),
                            static_cast<std::uint32_t>(from),
                            static_cast<std::uint32_t>(point)};
    // With no limit, it does not matter how many turns lie behind.
    const auto differ = [](const Travel& travel, double a, double b) {
      return std::abs(travel.limited() ? a - b : std::remainder(a - b, full_turn)) > 1e-5;
    };
    for (std::size_t index = end_; index < candidates_.size(); ++index) {
      Candidate& known = candidates_[index];
      if (!differ(tilts_, known.angles.tilt, angles.tilt) &&
          !differ(spins_, known.angles.spin, angles.spin)) {
        known = offered.travel < known.travel - 1e-9 ? offered : known;
        return;
      }
    }
    candidates_.push_back(offered);
  }

  void advance(std::size_t point, const std::array<Angles, 2>& solutions, bool free) {
    const Angles best = candidates_[cheapest(begin_, end_)].angles;
    for (std::size_t from = begin_; from < end_; ++from) {
      const Angles at = candidates_[from].angles;
      std::array<Angles, 2> ways;
      std::ranges::transform(solutions, ways.begin(), [&](const Angles& solution) {
        return Angles{nearest_turn(solution.tilt, at.tilt), nearest_turn(solution.spin, at.spin)};
      });
      const double shortest = std::min(travel_between(at, ways[0]), travel_between(at, ways[1]));
      for (const Angles& way : ways) {
        if (free) {
          offer_turns(from, way, best.spin, point);
        } else if (travel_between(at, way) <= shortest + 1e-9 ||
                   std::max(off_pole(at), off_pole(way)) < near_pole) {
          offer(from, way, point);
        }
      }
    }
    if (candidates_.size() == end_) {
      refuse(point, solutions[0], free);
    }
    begin_ = std::exchange(end_, candidates_.size());
  }

  /// The turns around the best so far, and the two at the ends of travel, which leave the most room to wind.
  void offer_turns(std::size_t from, const Angles& way, double best_spin, std::size_t point) {
    const double tilt =
        tilts_.holds(way.tilt) ? way.tilt : way.tilt + (way.tilt < tilts_.min ? full_turn : -full_turn);
    if (!spins_.limited()) {
      offer(from, {tilt, way.spin}, point);
      return;
    }
    for (const int turns : {0, -1, 1, -2, 2}) {
      offer(from, {tilt, nearest_turn(way.spin, best_spin) + turns * full_turn}, point);
    }
    for (const double end : {spins_.min + full_turn / 2, spins_.max - full_turn / 2}) {
      if (std::isfinite(end)) {
        offer(from, {tilt, nearest_turn(way.spin, end)}, point);
      }
    }
  }

  [[noreturn]] void refuse(std::size_t point, const Angles& wanted, bool free) const {
    const auto degrees = [](double angle) { return io::trimmed(angle / io::radians_per_degree, 3); };
    const auto range = [&](const Travel& travel, std::size_t axis) {
      return travel.limited() ? fmt::format("{} {} to {}", gcode::axis_letters[axis], degrees(travel.min),
                                            degrees(travel.max))
                              : fmt::format("{} unlimited", gcode::axis_letters[axis]);
    };
    const Mechanism& mechanism = *kinematics_.mechanism;
    io::fail_at(
        {name_, path_[point].line},
        "the rotary limits ({}, {}) cannot be met: this tool axis needs {}{} {}{} or its mirror image{}",
        range(tilts_, mechanism.tilt_axis), range(spins_, mechanism.spin_axis),
        gcode::axis_letters[mechanism.tilt_axis], degrees(wanted.tilt),
        gcode::axis_letters[mechanism.spin_axis], degrees(wanted.spin),
        free ? "" : ", without unwinding in the middle of a cut");
  }

  [[nodiscard]] std::vector<std::optional<Angles>> trace_back() const {
    std::vector<std::optional<Angles>> chosen(path_.size());
    for (std::size_t index = cheapest(begin_, end_); index != 0; index = candidates_[index].previous) {
      chosen[candidates_[index].point] = candidates_[index].angles;
    }
    return chosen;
  }

  /// On the pole the spin waits for the last rapid, or with none turns evenly to where it is needed next.
  [[nodiscard]] std::vector<Angles> fill_poles(const std::vector<std::optional<Angles>>& chosen) const {
    std::vector<Angles> angles;
    Angles last = candidates_[0].angles;
    for (std::size_t begin = 0, end = 0; begin < path_.size(); begin = end + 1) {
      for (end = begin; end < path_.size() && !chosen[end];) {
        ++end;
      }
      const Angles next = end < path_.size() ? chosen[end].value_or(last) : last;
      std::optional<std::size_t> rapid;
      for (std::size_t index = begin; index <= std::min(end, path_.size() - 1); ++index) {
        rapid = path_[index].free ? index : rapid;
      }
      for (std::size_t index = begin; index < end; ++index) {
        const double even =
            end - begin > 1 ? static_cast<double>(index - begin) / static_cast<double>(end - begin - 1) : 0.5;
        const double share = rapid ? (index >= *rapid ? 1 : 0) : even;
        angles.push_back({pole_tilt(index, last.tilt), last.spin + share * (next.spin - last.spin)});
      }
      if (end < path_.size()) {
        angles.push_back(last = next);
      }
    }
    return angles;
  }

  [[nodiscard]] double pole_tilt(std::size_t point, double near) const {
    const Angles solution = kinematics_.solutions(path_[point].tool_axis)[0];
    const double pole =
        solution.tilt - std::remainder(solution.tilt - kinematics_.mechanism->pole, std::numbers::pi);
    for (const int turns : {0, -1, 1}) {
      if (const double tilt = nearest_turn(pole, near) + turns * full_turn; tilts_.holds(tilt)) {
        return tilt;
      }
    }
    refuse(point, {pole, 0}, true);
  }

  const std::vector<Orientation>& path_;
  const Kinematics& kinematics_;
  const std::string& name_;
  Travel tilts_;
  Travel spins_;
  std::vector<Candidate> candidates_;  // the first is where the rotaries start
  std::size_t begin_ = 0;              // of the last point's candidates
  std::size_t end_ = 1;
};

}  // namespace

std::vector<Angles> choose_angles(const std::vector<Orientation>& path, const Kinematics& kinematics,
                                  const gcode::Machine& machine, const std::string& name) {
  return AngleChooser(path, kinematics, machine, name).choose();
}

}  // namespace trammel::linearize
