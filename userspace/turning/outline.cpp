#include "turning/outline.h"

#include <algorithm>
#include <span>

namespace trammel::turning {
namespace {

// Extends the last edge where the new piece only continues it.
void append_piece(Outline& outline, const Edge& source, double from, double to) {
  if (to - from < same_place) {
    return;
  }
  const Edge piece{{from, source.height(from)}, {to, source.height(to)}, source.curved, source.line};
  if (!outline.empty()) {
    Edge& last = outline.back();
    constexpr double straight_within = 1e-4;  // programs are rounded
    if (!last.curved && !piece.curved && length(piece.from - last.to) < 2 * same_place &&
        std::abs(cross(unit(piece.to - last.from), last.to - last.from)) < straight_within) {
      last.to = piece.to;
      return;
    }
  }
  outline.push_back(piece);
}

// `up` is 1 to keep the higher of two edges, and -1 for the lower.
void append_outer(Outline& outline, const Edge& a, const Edge& b, double from, double to, double up) {
  const double at_from = up * (a.height(from) - b.height(from));
  const double at_to = up * (a.height(to) - b.height(to));
  if (at_from * at_to >= 0) {
    append_piece(outline, at_from + at_to >= 0 ? a : b, from, to);
    return;
  }
  const double crossing = from + (to - from) * at_from / (at_from - at_to);
  append_piece(outline, at_from > 0 ? a : b, from, crossing);
  append_piece(outline, at_from > 0 ? b : a, crossing, to);
}

Outline merged(const Outline& first, const Outline& second, double up) {
  std::vector<double> cuts;
  for (const Outline* outline : {&first, &second}) {
    for (const Edge& edge : *outline) {
      cuts.push_back(edge.from.z);
      cuts.push_back(edge.to.z);
    }
  }
  std::ranges::sort(cuts);
  const auto covering = [](const Outline& outline, std::size_t& index, double z) -> const Edge* {
    while (index < outline.size() && outline[index].to.z <= z) {
      ++index;
    }
    return index < outline.size() && outline[index].from.z <= z ? &outline[index] : nullptr;
  };
  Outline result;
  std::size_t in_first = 0;
  std::size_t in_second = 0;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const double middle = (cuts[i - 1] + cuts[i]) / 2;
    const Edge* a = covering(first, in_first, middle);
    const Edge* b = covering(second, in_second, middle);
    if (a != nullptr && b != nullptr) {
      append_outer(result, *a, *b, cuts[i - 1], cuts[i], up);
    } else if (a != nullptr || b != nullptr) {
      append_piece(result, a != nullptr ? *a : *b, cuts[i - 1], cuts[i]);
    }
  }
  return result;
}

Outline envelope_of(std::span<const Edge> edges, double up) {
  if (edges.size() <= 1) {
    return {edges.begin(), edges.end()};
  }
  const std::size_t half = edges.size() / 2;
  return merged(envelope_of(edges.first(half), up), envelope_of(edges.subspan(half), up), up);
}

Outline envelope(std::vector<Edge> edges, double up) {
  std::erase_if(edges, [](const Edge& edge) { return std::abs(edge.to.z - edge.from.z) < same_place; });
  for (Edge& edge : edges) {
    if (edge.to.z < edge.from.z) {
      std::swap(edge.from, edge.to);
    }
  }
  return envelope_of(edges, up);
}

}  // namespace

Outline upper_envelope(std::vector<Edge> edges) { return envelope(std::move(edges), 1); }
Outline lower_envelope(std::vector<Edge> edges) { return envelope(std::move(edges), -1); }

std::optional<double> height_at(const Outline& outline, double z) {
  const auto edge = std::ranges::lower_bound(outline, z, {}, [](const Edge& e) { return e.to.z; });
  if (edge == outline.end() || edge->from.z > z) {
    return std::nullopt;
  }
  return edge->height(z);
}

void add_arc(std::vector<Edge>& edges, Point from, Point centre, double sweep, int line) {
  constexpr double sag = 0.002;
  const Point arm = from - centre;
  const double chords =
      std::clamp(std::ceil(std::abs(sweep) * std::sqrt(length(arm) / (8 * sag))), 1.0, 2000.0);
  for (int i = 1; i <= static_cast<int>(chords); ++i) {
    const double angle = sweep * i / chords;
    const Point to = centre + arm * std::cos(angle) + Point{-arm.h, arm.z} * std::sin(angle);
    edges.push_back({from, to, true, line});
    from = to;
  }
}

}  // namespace trammel::turning
