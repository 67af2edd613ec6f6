#pragma once

#include "realtime/vec3.h"
#include "stock/cutter.h"
#include "stock/stock.h"
#include "stock/tiles.h"

#include <cstddef>
#include <span>
#include <vector>

namespace trammel::stock {

/// A straight piece of the tool tip's path.
struct Stroke {
  Vec3 from;
  Vec3 to;
  double clearance = 0;  // mm taken off the cutter all round, so that grazing does not count
};

/// What one stroke cut away.
struct Removal {
  float volume = 0;  // mm³
  float depth = 0;   // mm from the stroke's lowest point up to the highest material cut
  float offset = 0;  // mm from the stroke's line, seen from above, to the nearest material cut
};

/// Stock as a grid of heights over one floor. Each cell samples the stock at a point of its own,
/// off the cell's centre, so that a raster path parallel to the grid does not alias.
class ZMap {
 public:
  /// Throws io::Error, naming a grid that fits, if the map would not fit in memory.
  ZMap(const Stock& stock, double grid);
  explicit ZMap(Tiles tiles);

  /// Sweeps the cutter along each stroke in turn. The sweep is exact at every sample, whatever the
  /// stroke's length, and the result is the same for any number of threads.
  std::vector<Removal> cut(const Cutter& cutter, std::span<const Stroke> strokes);

  /// The top of the material in the cell that holds (x, y); the floor where there is none.
  [[nodiscard]] double height(double x, double y) const;
  [[nodiscard]] double volume() const;
  [[nodiscard]] double grid() const { return tiles_.grid; }
  /// The bounds of the uncut stock. The floor is `low.z`.
  [[nodiscard]] const Box& box() const { return tiles_.box; }
  [[nodiscard]] const Tiles& tiles() const { return tiles_; }

 private:
  Tiles tiles_;
};

/// The most cells that this computer is asked to hold: half its memory, and at most 2³⁰.
double cell_limit();

/// Throws io::Error, naming a grid that fits, if `copies` maps would pass cell_limit().
void check_grid_fits(const Box& box, double grid, std::size_t copies = 1);

/// A grid fine enough for loads good to a few percent with a cutter of this diameter.
double default_grid(const Stock& stock, double smallest_diameter);

}  // namespace trammel::stock
