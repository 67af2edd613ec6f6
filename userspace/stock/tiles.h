#pragma once

#include "stock/stock.h"

#include <cstddef>
#include <vector>

namespace trammel::stock {

/// A Z-map's storage: square tiles of heights, each with its highest value, so that a sweep skips
/// the tiles that are already below the cutter.
struct Tiles {
  static constexpr std::size_t side = 8;
  static constexpr std::size_t cells = side * side;

  /// Every height starts at the floor.
  Tiles(const Box& bounds, double cell_size);

  Box box;
  double grid;                 // mm
  std::size_t across;          // tiles along X
  std::size_t down;            // tiles along Y
  std::vector<float> heights;  // tile after tile, row after row within a tile
  std::vector<float> tops;     // rows of tops_stride()
  // Where in its cell a sample lies, in mm. The shift along X goes with the row and that along Y
  // with the column, each a low-discrepancy sequence: any straight edge then meets every phase.
  std::vector<float> shift_x;
  std::vector<float> shift_y;

  [[nodiscard]] std::size_t columns() const { return across * side; }
  [[nodiscard]] std::size_t rows() const { return down * side; }
  [[nodiscard]] float floor() const { return static_cast<float>(box.low.z); }
  /// Padded, so that a vector load may start at a row's last tile.
  [[nodiscard]] std::size_t tops_stride() const { return across + 2 * side; }

  [[nodiscard]] std::size_t index(std::size_t column, std::size_t row) const {
    return (row / side * across + column / side) * cells + row % side * side + column % side;
  }
  [[nodiscard]] double sample_x(std::size_t column, std::size_t row) const {
    return box.low.x + static_cast<double>(column) * grid + static_cast<double>(shift_x[row]);
  }
  [[nodiscard]] double sample_y(std::size_t column, std::size_t row) const {
    return box.low.y + static_cast<double>(row) * grid + static_cast<double>(shift_y[column]);
  }

  void update_tops();
};

/// The cells that Tiles would hold, as a double since it may be absurd.
double cell_count(const Box& box, double grid);

}  // namespace trammel::stock
