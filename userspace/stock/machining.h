#pragma once

#include "gcode/program.h"
#include "stock/stock.h"
#include "stock/tools.h"
#include "stock/zmap.h"

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::stock {

struct Setup {
  /// By work offset: 1 is G54. Each offset with no entry gets a fresh copy of entry 0.
  std::map<int, Stock> stock;
  /// All work offsets cut one piece, which is given in the first offset that cuts.
  bool one_piece = false;
  double grid = 0;  // mm; 0 picks default_grid()
  /// Called now and then with the part done, from 0 to 1.
  std::function<void(double)> progress;
};

/// Why a move was not simulated.
enum class Unseen : std::uint8_t {
  no,
  synchronised,  // threading or tapping
  probing,
  rotary_turning,
  tilted,   // a rotary or UVW axis stands elsewhere than at the first cut
  turning,  // G7, G96 or a lathe cycle
  no_cutter,
  unknown_start,
  optional,  // block delete may skip it
  shifted,   // under changed offsets, with which the program never meets the stock
};

/// A piece of a feed move, at most step_length() long. A move that was not simulated is one step,
/// which removes at most what stands at its end.
struct Step {
  std::uint32_t move = 0;  // index in Program::moves
  float until = 1;         // the programmed move's parameter at the step's end
  float length = 0;        // mm of the tool's path; never 0
  float descent = 0;       // the sine of its angle below the horizontal
  Removal removal{};
};

struct Collision {
  std::uint32_t move = 0;  // a rapid
  Removal removal{};
};

struct Workpiece {
  gcode::Frame frame;  // the offsets in which its stock was given
  ZMap map;
};

struct Machining {
  std::vector<Step> steps;     // of all feed moves in which XYZ move, in order
  std::vector<Unseen> unseen;  // for each move
  std::vector<Collision> collisions;
  std::vector<Workpiece> pieces;  // as they are left, in the order of their first cuts
  bool one_piece = false;
  double grid = 0;  // mm
  std::vector<std::string> notes;

  /// The index of the piece that is cut under these offsets, or pieces.size().
  [[nodiscard]] std::size_t piece_at(const gcode::Frame& frame) const;
};

/// The longest piece of path whose removal is counted as one.
double step_length(const Cutter& cutter, double grid);

/// Completes "it is not simulated because ...".
std::string_view explain(Unseen reason);

/// For each move. It is never `shifted`, which only the simulation shows.
std::vector<Unseen> find_unseen(const gcode::Program& program, const Tools& tools);

/// The stock of a work offset. Throws io::Error if it has none.
const Stock& stock_for(const Setup& setup, int system);

/// Runs the program on the stock. Throws io::Error.
Machining machine_stock(const gcode::Program& program, const Tools& tools, const Setup& setup);

/// A point in the work coordinates of `frame`, in those of the piece.
Vec3 on_piece(const gcode::Frame& piece, const gcode::Frame& frame, const Vec3& point);

/// "G54" for 1, up to "G59.3" for 9.
std::string_view offset_name(int system);

}  // namespace trammel::stock
