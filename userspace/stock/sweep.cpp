#include "stock/sweep.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

// A tile's row is eight floats, so wider vectors would add only compile time.
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_AVX3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stock/sweep.cpp"
#include <hwy/foreach_target.h>
// It must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace trammel::stock::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, Tiles::side>;
using Counts = hn::RebindToSigned<Floats>;
using V = hn::Vec<Floats>;
constexpr Floats floats;
constexpr Counts counts;

constexpr float rounding_noise = 1e-3F;  // mm; a thinner cut counts towards the volume only
constexpr float far = 1e30F;

HWY_INLINE V all(float value) { return hn::Set(floats, value); }
HWY_INLINE V root(V value) { return hn::Sqrt(hn::Max(value, all(0))); }
HWY_INLINE V clamped(V value, V low, V high) { return hn::Min(hn::Max(value, low), high); }

// A stroke in a frame of its own: from its lower end, `along` its direction seen from above, and `aside`.
struct Pass {
  double x = 0;
  double y = 0;
  float z = 0;
  float cos = 1;
  float sin = 0;
  float run = 0;    // horizontal length
  float slope = 0;  // never negative
  float radius = 0;
  float corner = 0;  // radius of the rounded edge
  float flank = 0;   // of a V cutter: rise per mm of radius
  float lag = 0;     // see lowest_place()
};

Pass make_pass(const Cutter& cutter, const Stroke& stroke) {
  const bool rising = stroke.from.z <= stroke.to.z;
  const Vec3& low = rising ? stroke.from : stroke.to;
  const Vec3 span = (rising ? stroke.to : stroke.from) - low;
  const double run = std::sqrt(span.x * span.x + span.y * span.y);
  Pass pass{.x = low.x, .y = low.y, .z = static_cast<float>(low.z + stroke.clearance)};
  if (run > 1e-6) {
    pass.cos = static_cast<float>(span.x / run);
    pass.sin = static_cast<float>(span.y / run);
    pass.run = static_cast<float>(run);
    pass.slope = static_cast<float>(span.z / run);
  }
  pass.radius = static_cast<float>(std::max(cutter.radius() - stroke.clearance, 0.0));
  if (cutter.shape == Shape::ball) {
    pass.corner = pass.radius;
    pass.lag = pass.slope / std::sqrt(1 + pass.slope * pass.slope);
  } else if (cutter.shape == Shape::bull) {
    pass.corner = static_cast<float>(std::max(cutter.corner_radius - stroke.clearance, 0.0));
  } else if (cutter.shape == Shape::vee) {
    pass.flank = static_cast<float>(1 / std::tan(cutter.tip_angle / 2));
    const float excess = pass.flank * pass.flank - pass.slope * pass.slope;
    pass.lag = excess > 0 ? pass.slope / std::sqrt(excess) : far;
  }
  return pass;
}

// The height of the cutter's underside above its tip, from the squared distance to its axis.
template <Shape shape>
HWY_INLINE V underside(const Pass& pass, V squared) {
  if constexpr (shape == Shape::flat) {
    return all(0);
  } else if constexpr (shape == Shape::ball) {
    return all(pass.radius) - root(all(pass.radius * pass.radius) - squared);
  } else if constexpr (shape == Shape::vee) {
    return all(pass.flank) * hn::Sqrt(squared);
  } else {
    const V out = hn::Max(hn::Sqrt(squared) - all(pass.radius - pass.corner), all(0));
    return all(pass.corner) - root(all(pass.corner * pass.corner) - out * out);
  }
}

// A torus has no closed form for this. Its height is convex along the pass, so bisect on the slope.
HWY_INLINE V lowest_place_of_torus(const Pass& pass, V along, V aside, V first, V last) {
  constexpr int halvings = 14;
  for (int i = 0; i < halvings; ++i) {
    const V middle = (first + last) * all(0.5F);
    const V ahead = along - middle;
    const V distance = hn::Sqrt(ahead * ahead + aside * aside);
    const V out = hn::Max(distance - all(pass.radius - pass.corner), all(0));
    const V upright = root(all(pass.corner * pass.corner) - out * out);
    const auto falling = hn::Gt(out * ahead, all(pass.slope) * upright * distance);
    first = hn::IfThenElse(falling, middle, first);
    last = hn::IfThenElse(falling, last, middle);
  }
  return last;
}

// Where on the pass the cutter reaches lowest over a sample. It covers the sample from `first` to `last`,
// and its section through the sample is 2 * `half_chord` wide.
template <Shape shape>
HWY_INLINE V lowest_place(const Pass& pass, V along, V aside, V half_chord, V first, V last) {
  if constexpr (shape == Shape::flat) {
    return first;
  } else if constexpr (shape == Shape::ball) {
    return clamped(along - half_chord * all(pass.lag), first, last);
  } else if constexpr (shape == Shape::vee) {
    return clamped(along - (hn::Abs(aside) + all(1e-12F)) * all(pass.lag), first, last);
  } else {
    return pass.slope == 0 ? clamped(along, first, last)
                           : lowest_place_of_torus(pass, along, aside, first, last);
  }
}

template <Shape shape>
HWY_INLINE void cut_tile(Tiles& tiles, const Pass pass, std::size_t tile_x, std::size_t tile_y,
                         Tally& tally) {
  const std::size_t column = tile_x * Tiles::side;
  const std::size_t row = tile_y * Tiles::side;
  const auto grid = static_cast<float>(tiles.grid);
  const auto left = static_cast<float>(tiles.box.low.x + static_cast<double>(column) * tiles.grid - pass.x);
  const auto front = static_cast<float>(tiles.box.low.y + static_cast<double>(row) * tiles.grid - pass.y);
  float* HWY_RESTRICT heights = &tiles.heights[tiles.index(column, row)];
  const float* shift_x = &tiles.shift_x[row];
  const V floor = all(tiles.floor());

  auto sum = hn::Zero(counts);
  V top = floor;
  V highest = all(-far);
  V nearest = all(far);
  for (std::size_t i = 0; i < Tiles::side; i += hn::Lanes(floats)) {
    const V xs = hn::Iota(floats, static_cast<float>(i)) * all(grid) + all(left);
    const V ys = hn::LoadU(floats, &tiles.shift_y[column + i]) + all(front);
    for (std::size_t j = 0; j < Tiles::side; ++j) {
      const V x = xs + all(shift_x[j]);
      const V y = ys + all(static_cast<float>(j) * grid);
      const V along = x * all(pass.cos) + y * all(pass.sin);
      const V aside = y * all(pass.cos) - x * all(pass.sin);
      const V chord_squared = all(pass.radius * pass.radius) - aside * aside;
      const V half_chord = root(chord_squared);
      const V first = hn::Max(along - half_chord, all(0));
      const V last = hn::Min(along + half_chord, all(pass.run));
      const auto covered = hn::And(hn::Gt(chord_squared, all(0)), hn::Le(first, last));

      const V place = lowest_place<shape>(pass, along, aside, half_chord, first, last);
      const V ahead = along - place;
      const V reach =
          all(pass.z) + place * all(pass.slope) + underside<shape>(pass, ahead * ahead + aside * aside);
      const V before = hn::LoadU(floats, heights + j * Tiles::side + i);
      const V after = hn::IfThenElse(covered, hn::Min(before, hn::Max(reach, floor)), before);
      hn::StoreU(after, floats, heights + j * Tiles::side + i);

      const V cut = before - after;
      const auto real = hn::Gt(cut, all(rounding_noise));
      sum = sum + hn::NearestInt(cut * all(height_counts_per_mm));
      top = hn::Max(top, after);
      highest = hn::Max(highest, hn::IfThenElse(real, before, all(-far)));
      nearest = hn::Min(nearest, hn::IfThenElse(real, hn::Abs(aside), all(far)));
    }
  }
  tiles.tops[tile_y * tiles.tops_stride() + tile_x] = hn::GetLane(hn::MaxOfLanes(floats, top));
  if (!hn::AllTrue(counts, hn::Eq(sum, hn::Zero(counts)))) {
    tally.counts += hn::GetLane(hn::SumOfLanes(counts, sum));
    tally.highest = std::max(tally.highest, hn::GetLane(hn::MaxOfLanes(floats, highest)));
    tally.nearest = std::min(tally.nearest, hn::GetLane(hn::MinOfLanes(floats, nearest)));
  }
}

// One bit for each of a vector's worth of tiles, from (tile_x, tile_y) on, that may stand in the cutter's
// way.
template <Shape shape>
HWY_INLINE unsigned tiles_in_reach(const Tiles& tiles, const Pass& pass, std::size_t tile_x,
                                   std::size_t tile_y) {
  const double size = tiles.grid * Tiles::side;
  const auto first_x =
      static_cast<float>(tiles.box.low.x + (static_cast<double>(tile_x) + 0.5) * size - pass.x);
  const V x = hn::Iota(floats, 0) * all(static_cast<float>(size)) + all(first_x);
  const V y = all(static_cast<float>(tiles.box.low.y + (static_cast<double>(tile_y) + 0.5) * size - pass.y));
  const V along = x * all(pass.cos) + y * all(pass.sin);
  const V aside = y * all(pass.cos) - x * all(pass.sin);
  const V beyond = along - clamped(along, all(0), all(pass.run));
  const auto half_diagonal = static_cast<float>(size * 0.7072);
  const V gap = hn::Max(hn::Sqrt(beyond * beyond + aside * aside) - all(half_diagonal), all(0));
  const V lowest = hn::Max(all(pass.z) + underside<shape>(pass, gap * gap), all(tiles.floor()));
  const V tops = hn::LoadU(floats, &tiles.tops[tile_y * tiles.tops_stride() + tile_x]);
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(floats, hn::And(hn::Lt(gap, all(pass.radius)), hn::Gt(tops, lowest)), bits.data());
  return bits[0];
}

struct TileRange {
  std::size_t begin;
  std::size_t end;
};

// The tiles along one axis that lie within `margin` of the interval between `a` and `b`.
TileRange tile_range(double a, double b, double margin, double tiles_per_mm, std::size_t count) {
  const auto limit = static_cast<double>(count);
  return {static_cast<std::size_t>(std::clamp((std::min(a, b) - margin) * tiles_per_mm, 0.0, limit)),
          static_cast<std::size_t>(std::clamp((std::max(a, b) + margin) * tiles_per_mm + 1, 0.0, limit))};
}

template <Shape shape>
void sweep_shape(Tiles& tiles, const Cutter& cutter, std::span<const Stroke> strokes, Share share,
                 std::span<Tally> tallies) {
  const double tiles_per_mm = 1 / (tiles.grid * Tiles::side);
  for (std::size_t n = 0; n < strokes.size(); ++n) {
    const Stroke& stroke = strokes[n];
    Tally tally;
    if (std::min(stroke.from.z, stroke.to.z) < tiles.box.high.z) {
      const Pass pass = make_pass(cutter, stroke);
      const Vec3 from = stroke.from - tiles.box.low;
      const Vec3 to = stroke.to - tiles.box.low;
      const TileRange xs = tile_range(from.x, to.x, cutter.radius(), tiles_per_mm, tiles.across);
      const TileRange ys = tile_range(from.y, to.y, cutter.radius(), tiles_per_mm, tiles.down);
      const std::size_t skip = (share.first + share.stride - ys.begin % share.stride) % share.stride;
      for (std::size_t y = ys.begin + skip; y < ys.end; y += share.stride) {
        for (std::size_t x = xs.begin; x < xs.end; x += hn::Lanes(floats)) {
          for (unsigned bits = tiles_in_reach<shape>(tiles, pass, x, y); bits != 0; bits &= bits - 1) {
            cut_tile<shape>(tiles, pass, x + static_cast<std::size_t>(std::countr_zero(bits)), y, tally);
          }
        }
      }
    }
    tallies[n] = tally;
  }
}

void sweep_share(Tiles& tiles, const Cutter& cutter, std::span<const Stroke> strokes, Share share,
                 std::span<Tally> tallies) {
  switch (cutter.shape) {
    case Shape::flat:
      return sweep_shape<Shape::flat>(tiles, cutter, strokes, share, tallies);
    case Shape::ball:
      return sweep_shape<Shape::ball>(tiles, cutter, strokes, share, tallies);
    case Shape::bull:
      return sweep_shape<Shape::bull>(tiles, cutter, strokes, share, tallies);
    case Shape::vee:
      return sweep_shape<Shape::vee>(tiles, cutter, strokes, share, tallies);
  }
}

}  // namespace
}  // namespace trammel::stock::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace trammel::stock {

HWY_EXPORT(sweep_share);

void sweep(Tiles& tiles, const Cutter& cutter, std::span<const Stroke> strokes, Share share,
           std::span<Tally> tallies) {
  HWY_DYNAMIC_DISPATCH(sweep_share)(tiles, cutter, strokes, share, tallies);
}

}  // namespace trammel::stock
#endif
