// Pieces of path at one feed each, and the ways in which a schedule reshapes them. None raises a feed.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace trammel::feed {

struct Span {
  std::uint32_t move = 0;
  float until = 1;   // as stock::Step::until
  float length = 0;  // mm
  double feed = 0;   // mm/min
};

/// The next round number at or below `feed`, at most 5% lower. `unit` is mm per unit of the program.
double round_feed(double feed, double unit);

/// Brings each fall in feed forward by the braking distance (v₁² − v₂²) / 2a, to the nearest span, but slows
/// nothing below `floor`. `acceleration` is in mm/s².
void brake_early(std::span<Span> spans, double acceleration, double floor);

/// For the border after each span but the last, the seconds that it saves. Removing the borders that save
/// less than some price, each joined span taking the lower feed, is the cheapest way found to get that few.
std::vector<float> border_savings(std::span<const Span> spans);

}  // namespace trammel::feed
