#pragma once

#include <algorithm>
#include <cmath>

namespace trammel::rt {

// Tells the servo cycle in which motion latches a G38 result: that of the first edge of the probe's
// signal in a probing move. Later edges are bounce.
class TripWatch {
 public:
  enum class Edge { None, Trip, Release };

  Edge update(bool probing, bool signal) {
    const bool latches = probing && !latched_ && signal != signal_;
    latched_ = probing && (latched_ || latches);
    signal_ = signal;
    return !latches ? Edge::None : signal ? Edge::Trip : Edge::Release;
  }

 private:
  bool signal_ = false;
  bool latched_ = false;
};

// The share, 0 to 1, of a `shift` of a joint's feedback that keeps its following error (command minus
// feedback) clear of `limit`. It is 0 if anything is not a number.
inline double share_within_limit(double shift, double following_error, double limit) {
  constexpr double usable = 0.95;
  if (shift == 0) {
    return 1;
  }
  const double share = (usable * limit + (shift > 0 ? following_error : -following_error)) / std::abs(shift);
  return share > 0 ? std::min(share, 1.0) : 0;
}

}  // namespace trammel::rt
