#include "feed/spans.h"

#include <algorithm>
#include <cmath>
#include <queue>

namespace trammel::feed {

double round_feed(double feed, double unit) {
  const double value = feed / unit * (1 + 1e-6);
  double decade = 1;
  while (value >= 10 * decade) {
    decade *= 10;
  }
  while (value < decade && decade > 1e-9) {
    decade /= 10;
  }
  const double rung = decade * (value < 2 * decade ? 0.05 : (value < 5 * decade ? 0.1 : 0.2));
  return std::floor(value / rung) * rung * unit;
}

void brake_early(std::span<Span> spans, double acceleration, double floor) {
  const double braking = 2 * acceleration * 60 * 60;  // (mm/min)² for each mm
  double entry = HUGE_VAL;  // the highest squared feed at which the following span may be entered
  double held = 0;
  for (std::size_t i = spans.size(); i-- > 0;) {
    Span& span = spans[i];
    const double squared = span.feed * span.feed;
    const double gain = braking * span.length;
    if (squared > entry + gain / 2) {
      span.feed = std::min(span.feed, std::max(held, floor));
    }
    held = span.feed;
    entry = std::min(squared, entry + gain);
  }
}

std::vector<float> border_savings(std::span<const Span> spans) {
  constexpr double noise_ratio = 1.055;  // neighbouring round feeds, between which a steady load flickers
  // Groups of joined spans form a linked list, each kept at the index of its first span.
  struct Group {
    double length;
    double feed;  // the lowest of its spans
    double top;
    std::uint32_t previous;
    std::uint32_t next;
    float cost;  // of joining the next group; negative once this one has been joined to the previous
  };
  using Entry = std::pair<float, std::uint32_t>;
  const auto count = static_cast<std::uint32_t>(spans.size());
  std::vector<Group> groups;
  groups.reserve(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    groups.push_back({spans[i].length, spans[i].feed, spans[i].feed, i == 0 ? count : i - 1, i + 1, 0});
  }
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> cheapest;
  const auto offer = [&](std::uint32_t i) {
    if (i < count && groups[i].next < count) {
      const Group& a = groups[i];
      const Group& b = groups[a.next];
      const double seconds = 60 * (a.feed > b.feed ? a.length : b.length) * std::abs(1 / a.feed - 1 / b.feed);
      const bool is_noise = std::max(a.top, b.top) <= noise_ratio * std::min(a.feed, b.feed);
      groups[i].cost = static_cast<float>(is_noise ? 1e-6 * seconds : seconds);
      cheapest.emplace(groups[i].cost, i);
    }
  };
  for (std::uint32_t i = 0; i < count; ++i) {
    offer(i);
  }

  std::vector<float> savings(count == 0 ? 0 : count - 1);
  float price = 0;
  while (!cheapest.empty()) {
    const auto [cost, i] = cheapest.top();
    cheapest.pop();
    Group& group = groups[i];
    if (cost != group.cost || group.next == count) {
      continue;
    }
    price = std::max(price, cost);
    savings[group.next - 1] = price;
    Group& joined = groups[group.next];
    group.length += joined.length;
    group.feed = std::min(group.feed, joined.feed);
    group.top = std::max(group.top, joined.top);
    group.next = joined.next;
    joined.cost = -1;
    if (group.next < count) {
      groups[group.next].previous = i;
    }
    offer(i);
    offer(group.previous);
  }
  return savings;
}

}  // namespace trammel::feed
