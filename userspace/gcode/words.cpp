#include "gcode/words.h"

#include <charconv>
#include <cmath>
#include <numbers>

namespace trammel::gcode {
namespace {

double power_of_ten(int exponent) {
  constexpr std::array powers{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
  return powers.at(static_cast<std::size_t>(exponent));
}

double rounded(double value, int decimals) {
  return std::round(value * power_of_ten(decimals)) / power_of_ten(decimals);
}

double rounded_down(double value, int digits) {
  int decimals = 0;
  while (decimals < exact_decimals && value * power_of_ten(decimals) < power_of_ten(digits - 1)) {
    ++decimals;
  }
  return std::floor(value * power_of_ten(decimals) * (1 + 1e-11)) / power_of_ten(decimals);
}

double feed_word_unit(const State& state, FeedMode mode) {
  return mode == FeedMode::inverse_time ? 1 : word_unit(state, 2);
}

int decimals_on(std::size_t axis, const State& state, const WordRules& rules) {
  return std::min(rules.decimals + (state.inches && !is_rotary(axis) ? 2 : 0), exact_decimals);
}

/// A wrapped rotary takes an angle below 360, whose sign is the direction.
void append_wrapped(std::string& out, char letter, double degrees, bool backwards, int decimals) {
  const double within = rounded(degrees - 360 * std::floor(degrees / 360), decimals);
  const std::size_t sign = out.size() + 2;
  append_word(out, letter, within < 360 ? within : 0, decimals);
  out.insert(sign, backwards ? "-" : "");
}

void append_axes(std::string& out, const Segment& segment, const Pose& from, const State& state,
                 const Machine& machine, const WordRules& rules, SaidMove& said) {
  const AxisMask leaving = differing_axes(from, segment.end);
  for (std::size_t axis = 0; axis < axis_count; ++axis) {
    if (!has_axis((leaving | rules.always) & rules.allowed, axis)) {
      continue;
    }
    const bool exact = has_axis(rules.exact, axis) || !has_axis(leaving, axis);
    const int decimals = exact ? exact_decimals : decimals_on(axis, state, rules);
    const double unit = word_unit(state, axis);
    const double base = state.incremental ? from[axis] : 0;
    const double value = rounded((segment.end[axis] - base) / unit, decimals);
    const double reached = exact ? segment.end[axis] : base + value * unit;
    const bool moves = std::abs(reached - from[axis]) > 1e-9;
    if (!moves && !has_axis(rules.always, axis)) {
      continue;
    }
    if (machine.limits[axis].wrapped && !state.incremental) {
      append_wrapped(out, axis_letters[axis], value, reached < from[axis], decimals);
    } else {
      append_word(out, axis_letters[axis], value, decimals);
    }
    said.end[axis] = reached;
    said.named |= axis_bit(axis);
    said.moves = said.moves || moves;
  }
}

/// The turns with which the arc between the rounded ends comes nearest to the intended sweep. Rounding may
/// carry an end past the start, and 0 means that only a line will do.
int turns_as_rounded(const Segment& arc, const Pose& from, const Pose& to) {
  const int sense = arc.arc.sweep < 0 ? -1 : 1;
  const double single = make_arc(from, to, arc.arc.plane, arc.arc.centre, sense).arc.sweep;
  const auto more = std::lround((std::abs(arc.arc.sweep) - std::abs(single)) / (2 * std::numbers::pi));
  constexpr double least_radius = 0.002;  // mm: LinuxCNC rejects arcs not much smaller
  return radius_at(arc, 0) < least_radius ? 0 : sense * static_cast<int>(more + 1);
}

}  // namespace

void append_word(std::string& out, char letter, double value, int decimals) {
  while (decimals > 0 && std::abs(value) * power_of_ten(decimals) > 1e15) {
    --decimals;
  }
  auto digits = static_cast<unsigned long long>(std::llround(std::abs(value) * power_of_ten(decimals)));
  for (; decimals > 0 && digits % 10 == 0; --decimals) {
    digits /= 10;
  }
  std::array<char, 32> text{};
  const auto count = static_cast<int>(std::to_chars(text.begin(), text.end(), digits).ptr - text.data());
  const auto whole = static_cast<std::size_t>(std::max(count - decimals, 0));
  out += ' ';
  out += letter;
  out += value < 0 && digits != 0 ? "-" : "";
  out += whole == 0 ? std::string_view("0") : std::string_view(text.data(), whole);
  if (decimals > 0) {
    out += '.';
    out.append(static_cast<std::size_t>(std::max(decimals - count, 0)), '0');
    out.append(text.data() + whole, static_cast<std::size_t>(count) - whole);
  }
}

double writable_feed(double word, FeedMode mode) {
  return rounded_down(word, mode == FeedMode::inverse_time ? 6 : 5);
}

double programmed_feed_for(const Move& move, const State& state, FeedMode mode, const Segment& segment,
                           double feed) {
  const bool keep = feed == 0 || feed == move.feed;
  if (keep && mode == state.feed_mode && (mode != FeedMode::inverse_time || &segment == &move)) {
    return move.programmed_feed;
  }
  const double unit = feed_unit(state, mode, segment);
  const double word = unit > 0 ? (keep ? move.feed : feed) / unit : 1;
  const double result = writable_feed(word, mode) * feed_word_unit(state, mode);
  const bool same = mode == state.feed_mode && std::abs(result - move.programmed_feed) < 1e-10 * result;
  return same ? move.programmed_feed : result;
}

void append_feed_word(std::string& out, const State& state, FeedMode mode, double programmed_feed) {
  append_word(out, 'F', programmed_feed / feed_word_unit(state, mode), exact_decimals);
}

const char* feed_mode_word(FeedMode mode) {
  return mode == FeedMode::per_minute ? " G94" : (mode == FeedMode::inverse_time ? " G93" : " G95");
}

SaidMove append_move(std::string& out, const Segment& segment, const Pose& from, const State& state,
                     const Machine& machine, const WordRules& rules) {
  SaidMove said{.kind = segment.kind, .end = from};
  const std::size_t code_digit = out.size() + 2;
  out += " G0";
  append_axes(out, segment, from, state, machine, rules, said);
  const int count = segment.kind == Motion::arc ? turns_as_rounded(segment, from, said.end) : 0;
  if (count == 0) {
    said.kind = segment.kind == Motion::rapid ? Motion::rapid : Motion::line;
    said.code = segment.kind == Motion::rapid ? 0 : 10;
  } else {
    said.code = count < 0 ? 20 : 30;
    said.moves = true;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (axis != plane_axes(segment.arc.plane)[2]) {
        const double centre = segment.arc.centre[axis] - (state.absolute_centres ? 0 : from[axis]);
        append_word(out, "IJK"[axis], centre / word_unit(state, 2), decimals_on(axis, state, rules));
      }
    }
    if (std::abs(count) > 1) {
      append_word(out, 'P', std::abs(count), 0);
    }
  }
  out[code_digit] = static_cast<char>('0' + said.code / 10);
  return said;
}

}  // namespace trammel::gcode
