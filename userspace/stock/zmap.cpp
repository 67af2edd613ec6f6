#include "stock/zmap.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "io/error.h"
#include "io/number.h"
#include "stock/sweep.h"

namespace trammel::stock {
namespace {

template <class Height>
void fill_from(Tiles& tiles, const Height& height_at) {
  tbb::parallel_for(std::size_t{0}, tiles.down, [&](std::size_t tile_row) {
    for (std::size_t row = tile_row * Tiles::side; row < (tile_row + 1) * Tiles::side; ++row) {
      for (std::size_t column = 0; column < tiles.columns(); ++column) {
        const double height = height_at(tiles.sample_x(column, row), tiles.sample_y(column, row));
        tiles.heights[tiles.index(column, row)] = static_cast<float>(height);
      }
    }
  });
}

void fill(Tiles& tiles, const Box& box) {
  fill_from(tiles,
            [&](double x, double y) { return x < box.high.x && y < box.high.y ? box.high.z : box.low.z; });
}

void fill(Tiles& tiles, const Cylinder& bar) {
  fill_from(tiles, [&](double x, double y) {
    const Vec3 out{x - bar.x, y - bar.y, 0};
    return 4 * dot(out, out) < bar.diameter * bar.diameter ? bar.top : bar.bottom;
  });
}

void fill(Tiles& tiles, const Saved& saved) {
  if (saved.map->grid() == tiles.grid) {
    tiles.heights = saved.map->tiles().heights;
  } else {
    fill_from(tiles, [&](double x, double y) { return saved.map->height(x, y); });
  }
}

std::size_t cell_at(double distance, double grid, std::size_t count) {
  return static_cast<std::size_t>(std::clamp(distance / grid, 0.0, static_cast<double>(count - 1)));
}

void raise_to_triangle(Tiles& tiles, const Vec3& a, const Vec3& b, const Vec3& c) {
  const double area = cross(b - a, c - a).z;
  if (std::abs(area) < 1e-12) {
    return;
  }
  const Vec3 low = lowest(a, lowest(b, c)) - tiles.box.low;
  const Vec3 high = highest(a, highest(b, c)) - tiles.box.low;
  const std::size_t last_row = cell_at(high.y, tiles.grid, tiles.rows());
  const std::size_t first_column = cell_at(low.x, tiles.grid, tiles.columns());
  const std::size_t last_column = cell_at(high.x, tiles.grid, tiles.columns());
  constexpr double seam = 1e-9;  // a sample on an edge belongs to both triangles
  for (std::size_t row = cell_at(low.y, tiles.grid, tiles.rows()); row <= last_row; ++row) {
    for (std::size_t column = first_column; column <= last_column; ++column) {
      const Vec3 sample = Vec3{tiles.sample_x(column, row), tiles.sample_y(column, row), 0} - a;
      const double of_b = cross(sample, c - a).z / area;
      const double of_c = cross(b - a, sample).z / area;
      if (of_b >= -seam && of_c >= -seam && of_b + of_c <= 1 + seam) {
        float& height = tiles.heights[tiles.index(column, row)];
        const double z = std::min(a.z + of_b * (b.z - a.z) + of_c * (c.z - a.z), tiles.box.high.z);
        height = std::max(height, static_cast<float>(z));
      }
    }
  }
}

void fill(Tiles& tiles, const Mesh& mesh) {
  for (const auto& [a, b, c] : mesh.triangles) {
    raise_to_triangle(tiles, a, b, c);
  }
}

Tiles sampled(const Stock& stock, double grid) {
  const Box box = bounds(stock);
  check_grid_fits(box, grid);
  Tiles tiles(box, grid);
  std::visit([&](const auto& solid) { fill(tiles, solid); }, stock);
  return tiles;
}

// The finest grid of two significant digits that needs at most `cells`.
double finest_grid(const Box& box, double cells) {
  const Vec3 size = box.high - box.low;
  const double exact = std::sqrt(size.x * size.y / cells);
  const double digit = std::pow(10.0, std::floor(std::log10(exact)) - 1);
  double digits = std::ceil(exact / digit);
  while (cell_count(box, digits * digit) > cells) {
    digits = std::ceil(digits * 1.01);
  }
  return digits * digit;
}

}  // namespace

ZMap::ZMap(const Stock& stock, double grid) : ZMap(sampled(stock, grid)) {}

ZMap::ZMap(Tiles tiles) : tiles_(std::move(tiles)) { tiles_.update_tops(); }

std::vector<Removal> ZMap::cut(const Cutter& cutter, std::span<const Stroke> strokes) {
  // Each thread sets up every stroke, so more threads than the cutter spans rows of tiles gain nothing.
  const double rows_spanned = std::ceil(cutter.diameter / (tiles_.grid * Tiles::side));
  const auto shares =
      static_cast<std::size_t>(std::clamp<double>(rows_spanned, 1, tbb::this_task_arena::max_concurrency()));
  std::vector<Tally> tallies(shares * strokes.size());
  tbb::parallel_for(std::size_t{0}, shares, [&](std::size_t share) {
    sweep(tiles_, cutter, strokes, {share, shares},
          std::span(tallies).subspan(share * strokes.size(), strokes.size()));
  });

  const double volume_per_count = tiles_.grid * tiles_.grid / static_cast<double>(height_counts_per_mm);
  std::vector<Removal> removals(strokes.size());
  for (std::size_t n = 0; n < strokes.size(); ++n) {
    Tally total;
    for (std::size_t share = 0; share < shares; ++share) {
      const Tally& part = tallies[share * strokes.size() + n];
      total = {total.counts + part.counts, std::max(total.highest, part.highest),
               std::min(total.nearest, part.nearest)};
    }
    const auto bottom = static_cast<float>(std::min(strokes[n].from.z, strokes[n].to.z));
    removals[n].volume = static_cast<float>(static_cast<double>(total.counts) * volume_per_count);
    if (total.highest > bottom) {
      removals[n].depth = total.highest - bottom;
      removals[n].offset = total.nearest;
    }
  }
  return removals;
}

double ZMap::height(double x, double y) const {
  const Box& box = tiles_.box;
  if (!(x >= box.low.x && x <= box.high.x && y >= box.low.y && y <= box.high.y)) {
    return box.low.z;
  }
  return tiles_.heights[tiles_.index(cell_at(x - box.low.x, tiles_.grid, tiles_.columns()),
                                     cell_at(y - box.low.y, tiles_.grid, tiles_.rows()))];
}

double ZMap::volume() const {
  double sum = 0;
  for (const float height : tiles_.heights) {
    sum += static_cast<double>(height - tiles_.floor());
  }
  return sum * tiles_.grid * tiles_.grid;
}

double cell_limit() {
  const double memory =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(memory / 2 / sizeof(float), 0x1p30);
}

void check_grid_fits(const Box& box, double grid, std::size_t copies) {
  if (!(grid > 0)) {
    io::fail("the grid must be greater than 0");
  }
  if (box.high.z - box.low.z > max_stock_height) {
    io::fail("the stock is {} mm high, and at most {} mm can be simulated. Check its units.",
             box.high.z - box.low.z, max_stock_height);
  }
  const double allowed = cell_limit() / static_cast<double>(copies);
  const double cells = cell_count(box, grid);
  if (cells > allowed) {
    constexpr double gigabytes_per_cell = sizeof(float) / 1e9;
    io::fail(
        "a grid of {} mm needs {:.1f} GB of memory for this stock, and {:.1f} GB may be used. "
        "The finest that fits is --grid {} (mm).",
        grid, cells * static_cast<double>(copies) * gigabytes_per_cell, cell_limit() * gigabytes_per_cell,
        io::trimmed(finest_grid(box, allowed), 9));
  }
}

double default_grid(const Stock& stock, double smallest_diameter) {
  if (const auto* saved = std::get_if<Saved>(&stock)) {
    return saved->map->grid();
  }
  constexpr double cells_across_cutter = 40;
  constexpr double comfortable_cells = 64e6;  // 256 MB
  return std::max(std::clamp(smallest_diameter / cells_across_cutter, 0.005, 0.2),
                  finest_grid(bounds(stock), comfortable_cells));
}

}  // namespace trammel::stock
