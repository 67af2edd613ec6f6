#include "turning/knots.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace trammel::turning {
namespace {

// A breadth-first search over (index, offset), so the first path to the end has the fewest blocks. Empty if
// there is none of `most_blocks` or fewer.
std::vector<Knot> shortest_path(const std::vector<double>& curve, double tolerance, std::size_t shortest,
                                std::size_t most_blocks) {
  constexpr std::array offsets{0.0, -0.5, 0.5, -0.999, 0.999};
  struct Node {
    Knot knot;
    std::size_t parent;
    std::size_t blocks;
  };
  const std::size_t last = curve.size() - 1;
  std::vector<Node> nodes{{{0, curve[0]}, 0, 0}};
  std::vector<char> seen(curve.size() * offsets.size());
  for (std::size_t n = 0; n < nodes.size() && nodes[n].blocks < most_blocks; ++n) {
    const Node from = nodes[n];
    double low = std::numeric_limits<double>::lowest();  // the slopes that fit so far
    double high = std::numeric_limits<double>::max();
    for (std::size_t i = from.knot.index + 1; i <= last && low <= high; ++i) {
      const auto run = static_cast<double>(i - from.knot.index);
      const double rise = curve[i] - from.knot.value;
      const bool long_enough = i - from.knot.index >= shortest;
      if (i == last && (long_enough || n == 0) && rise >= low * run && rise <= high * run) {
        std::vector<Knot> path{{last, curve[last]}};
        for (std::size_t k = n; path.back().index != 0; k = nodes[k].parent) {
          path.push_back(nodes[k].knot);
        }
        return {path.rbegin(), path.rend()};
      }
      for (std::size_t k = 0; k < offsets.size() && long_enough && i < last; ++k) {
        const double to = rise + offsets[k] * tolerance;
        if (seen[i * offsets.size() + k] == 0 && to >= low * run && to <= high * run) {
          seen[i * offsets.size() + k] = 1;
          nodes.push_back({{i, from.knot.value + to}, n, from.blocks + 1});
        }
      }
      low = std::max(low, (rise - tolerance) / run);
      high = std::min(high, (rise + tolerance) / run);
    }
  }
  return {};
}

double largest_miss(const std::vector<double>& curve, const Knot& from, const Knot& to) {
  double miss = 0;
  for (std::size_t i = from.index + 1; i < to.index; ++i) {
    const double share = static_cast<double>(i - from.index) / static_cast<double>(to.index - from.index);
    miss = std::max(miss, std::abs(from.value + (to.value - from.value) * share - curve[i]));
  }
  return miss;
}

}  // namespace

std::vector<Knot> fewest_blocks(const std::vector<double>& curve, double tolerance, std::size_t shortest) {
  std::vector<Knot> best = shortest_path(curve, tolerance, shortest, curve.size());
  if (best.empty()) {
    shortest = 1;
    best = shortest_path(curve, tolerance, shortest, curve.size());
  }
  double too_tight = 0;
  for (int round = 0; round < 6 && best.size() > 2; ++round) {
    const double tried = (too_tight + tolerance) / 2;
    const std::vector<Knot> path = shortest_path(curve, tried, shortest, best.size() - 1);
    (path.empty() ? too_tight : tolerance) = tried;
    best = path.empty() ? best : path;
  }
  return best;
}

std::vector<Knot> quantised_blocks(const std::vector<double>& curve, double step, std::size_t shortest) {
  const std::size_t last = curve.size() - 1;
  std::vector<Knot> knots{{0, curve[0]}};
  const auto go_to = [&](const Knot& next) {
    const Knot from = knots.back();
    if (next.value != from.value && next.index > from.index + shortest &&
        largest_miss(curve, from, next) > 0.55 * step) {
      knots.push_back({next.index - shortest, from.value});
    }
    knots.push_back(next);
  };
  for (std::size_t i = shortest; i + shortest <= last; ++i) {
    const double level = step * std::round(curve[i] / step);
    if (std::abs(level - knots.back().value) > step / 2 && i >= knots.back().index + shortest) {
      go_to({i, level});
    }
  }
  go_to({last, curve[last]});
  return knots;
}

}  // namespace trammel::turning
