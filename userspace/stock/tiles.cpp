#include "stock/tiles.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace trammel::stock {
namespace {

double tiles_along(double extent, double grid) {
  return std::max(1.0, std::ceil(extent / (grid * Tiles::side)));
}

std::vector<float> sample_shifts(std::size_t count, double irrational, double grid) {
  std::vector<float> shifts(count);
  for (std::size_t i = 0; i < count; ++i) {
    shifts[i] = static_cast<float>(std::fmod(0.5 + static_cast<double>(i) * irrational, 1.0) * grid);
  }
  return shifts;
}

}  // namespace

Tiles::Tiles(const Box& bounds, double cell_size)
    : box(bounds),
      grid(cell_size),
      across(static_cast<std::size_t>(tiles_along(box.high.x - box.low.x, grid))),
      down(static_cast<std::size_t>(tiles_along(box.high.y - box.low.y, grid))),
      heights(across * down * cells, floor()),
      tops(tops_stride() * down, floor()),
      shift_x(sample_shifts(rows(), std::numbers::sqrt2, grid)),
      shift_y(sample_shifts(columns(), std::numbers::phi, grid)) {}

void Tiles::update_tops() {
  for (std::size_t y = 0; y < down; ++y) {
    for (std::size_t x = 0; x < across; ++x) {
      const float* tile = &heights[index(x * side, y * side)];
      tops[y * tops_stride() + x] = *std::max_element(tile, tile + cells);
    }
  }
}

double cell_count(const Box& box, double grid) {
  return tiles_along(box.high.x - box.low.x, grid) * tiles_along(box.high.y - box.low.y, grid) * Tiles::cells;
}

}  // namespace trammel::stock
