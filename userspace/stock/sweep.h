#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "stock/cutter.h"
#include "stock/tiles.h"
#include "stock/zmap.h"

namespace trammel::stock {

/// Heights are summed as integers, so that neither the order nor the vector width changes a sum.
inline constexpr float height_counts_per_mm = 4096;
/// A tile's sum then fits in 32 bits.
inline constexpr double max_stock_height = 8000;  // mm

/// What a stroke cut from some of the tiles.
struct Tally {
  std::int64_t counts = 0;
  float highest = -std::numeric_limits<float>::infinity();
  float nearest = std::numeric_limits<float>::infinity();
};

/// Every `stride`th row of tiles, from `first`. Threads with different shares touch different memory.
struct Share {
  std::size_t first = 0;
  std::size_t stride = 1;
};

/// Cuts the strokes from one share of the tiles, with the best instructions that the processor has.
void sweep(Tiles& tiles, const Cutter& cutter, std::span<const Stroke> strokes, Share share,
           std::span<Tally> tallies);

}  // namespace trammel::stock
