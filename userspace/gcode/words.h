// The words that say a move, in the units and modes in force.
#pragma once

#include <string>

#include "gcode/machine.h"
#include "gcode/move.h"

namespace trammel::gcode {

/// A space, the letter, and the number without trailing zeros.
void append_word(std::string& out, char letter, double value, int decimals);

/// Enough to give back any number as its program wrote it.
inline constexpr int exact_decimals = 10;

/// The value of an F word, rounded down to a few significant digits.
double writable_feed(double word, FeedMode mode);
/// As Move::programmed_feed: what gives a segment that stands for `move` this feed, rounded down to a number
/// that can be written. A feed of 0, or the move's own, keeps the programmed F where that is possible.
double programmed_feed_for(const Move& move, const State& state, FeedMode mode, const Segment& segment,
                           double feed);
void append_feed_word(std::string& out, const State& state, FeedMode mode, double programmed_feed);
const char* feed_mode_word(FeedMode mode);

struct WordRules {
  int decimals = 4;     // in mm and degrees
  AxisMask always = 0;  // written even if they stand still
  AxisMask allowed = all_axes;
  AxisMask exact = 0;  // not rounded
};

struct SaidMove {
  Motion kind = Motion::line;  // a line also for an arc that is too small to be written
  int code = 0;                // as Move::code
  Pose end{};                  // as rounded
  AxisMask named = 0;
  bool moves = false;
};

/// Appends the motion code, axis words and centre of a segment that starts at `from`.
SaidMove append_move(std::string& out, const Segment& segment, const Pose& from, const State& state,
                     const Machine& machine, const WordRules& rules);

}  // namespace trammel::gcode
