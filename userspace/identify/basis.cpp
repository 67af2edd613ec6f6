#include "identify/basis.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

namespace trammel::identify {
namespace {

using rt::Term;

// Waves repeat after one and a half ranges, so that a curve need not end as it began. Wave n then makes n/1.5
// cycles over the range, and each band from 3 on starts at one of these.
constexpr std::array first_wave{2, 3, 5, 8, 12, 18, 25};
constexpr int first_wave_band = 3;

enum class Kind { Positioning, Straightness, Angle };

Kind kind_of(Term term) {
  return rt::is_angle(term) ? Kind::Angle : rt::is_positioning(term) ? Kind::Positioning : Kind::Straightness;
}

// A wave on -1..1 without its mean and its slope, which belong to the pose and to the linear band.
double level_wave(const Shape& shape, double u) {
  const double w = shape.frequency;
  return shape.is_sine ? std::sin(w * u) - 3 * u * (std::sin(w) - w * std::cos(w)) / (w * w)
                       : std::cos(w * u) - std::sin(w) / w;
}

}  // namespace

Basis::Basis(const rt::Geometry& geometry, const model::Box& box, int highest_band)
    : geometry_(geometry), box_(box) {
  const Vec3 span = box.high - box.low;
  const double longest = std::max({span.x, span.y, span.z});
  const auto moved = [&](std::size_t axis) { return span[axis] > 0.02 * longest; };
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!moved(axis)) {
      continue;
    }
    shapes_.push_back({rt::term_at(rt::index_of(Term::ExpansionX) + axis), linear_band, 2 / longest});
    for (std::size_t direction = 0; direction < 6; ++direction) {
      add_curve(rt::motion_term(axis, direction),
                std::sqrt(span[axis] / longest) * (direction < 3 ? 1 : 2 / longest), highest_band);
    }
  }
  for (const auto& [term, seen] : {std::pair{Term::EC0Y, moved(0) && moved(1)},
                                   {Term::EB0Z, moved(0) && moved(2)},
                                   {Term::EA0Z, moved(1) && moved(2)}}) {
    if (seen) {
      shapes_.push_back({term, linear_band, 2 / longest});
    }
  }
}

// A constant angle or a sloping straightness is a squareness error or a turn of the artifact, so curves start
// above those.
void Basis::add_curve(Term term, double size, int highest_band) {
  const Kind kind = kind_of(term);
  const int top = std::min(highest_band, kind == Kind::Positioning    ? last_band
                                         : kind == Kind::Straightness ? 6
                                                                      : 5);
  for (int band = bow_band; band <= top; ++band) {
    if (band < first_wave_band) {
      shapes_.push_back({term, band, size, kind == Kind::Angle ? band : band + 1});
      continue;
    }
    const auto index = static_cast<std::size_t>(band - first_wave_band);
    for (int wave = first_wave.at(index); wave < first_wave.at(index + 1); ++wave) {
      for (const bool is_sine : {false, true}) {
        shapes_.push_back({term, band, size, 0, wave * std::numbers::pi / 1.5, is_sine});
      }
    }
  }
}

void Basis::leave_out(const std::vector<Term>& terms) {
  std::erase_if(shapes_, [&](const Shape& shape) {
    return std::find(terms.begin(), terms.end(), shape.term) != terms.end();
  });
}

double Basis::value(const Shape& shape, double position) const {
  if (shape.band == linear_band) {
    return shape.size;
  }
  const std::size_t axis = rt::moving_axis(shape.term);
  const double u = 2 * (position - box_.low[axis]) / (box_.high[axis] - box_.low[axis]) - 1;
  if (shape.frequency > 0) {
    return shape.size * level_wave(shape, u);
  }
  return shape.size * (shape.degree == 1   ? u
                       : shape.degree == 2 ? 1.5 * u * u - 0.5
                                           : (2.5 * u * u - 1.5) * u);
}

std::vector<Vec3> Basis::effects(const Vec3& q, double tool_length) const {
  std::array<Vec3, rt::term_count> units;
  for (std::size_t i = 0; i < rt::term_count; ++i) {
    units[i] = rt::unit_effect(geometry_, rt::term_at(i), q, {0, 0, tool_length});
  }
  std::vector<Vec3> found;
  found.reserve(shapes_.size());
  for (const Shape& shape : shapes_) {
    found.push_back(units[rt::index_of(shape.term)] * value(shape, q[rt::moving_axis(shape.term)]));
  }
  return found;
}

// The more groups of a sort there are, the likelier one fits noise, and the higher their price.
std::vector<Group> Basis::groups() const {
  // A limit on their size keeps curves from explaining a reading that is millimetres out.
  const auto largest = [](int band) { return band == linear_band ? 10 : band == bow_band ? 0.5 : 0.1; };
  Group linear{3.0, largest(linear_band)};
  Group smooth{4.0, largest(last_smooth_band), 0.1};
  std::map<std::pair<Kind, int>, Group> by_kind;
  std::map<std::pair<Term, int>, Group> by_term;
  for (std::size_t i = 0; i < shapes_.size(); ++i) {
    const Shape& shape = shapes_[i];
    by_term
        .try_emplace(
            {shape.term, shape.band},
            Group{7.5, largest(shape.band), shape.band == linear_band ? std::nullopt : std::optional(5.0)})
        .first->second.members.push_back({i, 1});
    if (shape.band == linear_band) {
      linear.members.push_back({i, 1});
      continue;
    }
    by_kind.try_emplace({kind_of(shape.term), shape.band}, Group{6.0, largest(shape.band), 2.5})
        .first->second.members.push_back({i, 1});
    if (shape.band <= last_smooth_band) {
      smooth.members.push_back({i, std::pow(0.25, shape.band - bow_band)});
    }
  }
  std::vector<Group> all{linear, smooth};
  for (const auto& entry : by_kind) {
    all.push_back(entry.second);
  }
  for (const auto& entry : by_term) {
    all.push_back(entry.second);
  }
  return all;
}

}  // namespace trammel::identify
