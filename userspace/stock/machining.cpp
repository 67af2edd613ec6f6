#include "stock/machining.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/error.h"
#include "io/number.h"

namespace trammel::stock {
namespace {

using gcode::Frame;
using gcode::Move;

constexpr std::size_t max_steps = 50'000'000;
constexpr std::size_t batch_strokes = 16'384;
constexpr double shortest_move = 1e-7;    // mm
constexpr double rapid_clearance = 0.02;  // mm: a rapid may leave along the wall that was just cut
constexpr double rapid_stroke = 10;       // mm

bool knows_xyz(gcode::AxisMask known) { return (known & gcode::xyz_axes) == gcode::xyz_axes; }

bool same_placement(const Frame& a, const Frame& b) {
  return a.work_offset.xyz == b.work_offset.xyz && a.g92_offset.xyz == b.g92_offset.xyz &&
         a.rotation == b.rotation;
}

bool same_attitude(const gcode::Pose& a, const gcode::Pose& b) {
  return norm(a.abc - b.abc) < 1e-9 && norm(a.uvw - b.uvw) < 1e-9;
}

// All reasons but those that depend on other moves.
Unseen own_reason(const Move& move, const gcode::State& state, const Tools& tools) {
  if (move.origin == gcode::Origin::threading || move.origin == gcode::Origin::tapping) {
    return Unseen::synchronised;
  }
  if (move.origin == gcode::Origin::probing) {
    return Unseen::probing;
  }
  if (state.diameter_mode || state.constant_surface_speed || move.origin == gcode::Origin::lathe_cycle) {
    return Unseen::turning;
  }
  if (!same_attitude(move.start, move.end)) {
    return Unseen::rotary_turning;
  }
  if (tools.find(state.tool) == nullptr) {
    return Unseen::no_cutter;
  }
  if (move.optional) {
    return Unseen::optional;
  }
  return knows_xyz(move.known_start) && knows_xyz(move.known_end) ? Unseen::no : Unseen::unknown_start;
}

// Lays the program's path out as strokes, and cuts them in batches of one cutter on one piece.
class Machinist {
 public:
  Machinist(const gcode::Program& program, const Tools& tools, const Setup& setup)
      : program_(program), tools_(tools), setup_(setup) {}

  Machining run() && {
    result_.unseen = find_unseen(program_, tools_);
    result_.one_piece = setup_.one_piece;
    place_stock();
    reserve_steps();
    for (index_ = 0; index_ < program_.moves.size(); ++index_) {
      add_move();
    }
    cut_batch();
    distrust_idle_offsets();
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool is_cut(std::size_t index) const {
    return result_.unseen[index] == Unseen::no && program_.moves[index].kind != gcode::Motion::rapid;
  }
  [[nodiscard]] const gcode::State& state(std::size_t index) const {
    return program_.state(program_.moves[index]);
  }

  void place_stock() {
    std::vector<Frame> frames;
    double smallest = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < program_.moves.size(); ++i) {
      if (is_cut(i)) {
        smallest = std::min(smallest, tools_.find(state(i).tool)->diameter);
        const Frame& frame = state(i).frame;
        if (frames.empty() ||
            (!setup_.one_piece && std::ranges::count(frames, frame.system, &Frame::system) == 0)) {
          frames.push_back(frame);
        }
      }
    }
    result_.grid = setup_.grid;
    for (const Frame& frame : frames) {
      if (setup_.grid == 0) {
        result_.grid = std::max(result_.grid, default_grid(stock_for(setup_, frame.system), smallest));
      }
    }
    for (const Frame& frame : frames) {
      const Stock& stock = stock_for(setup_, frame.system);
      check_grid_fits(bounds(stock), result_.grid, frames.size());
      result_.pieces.push_back({frame, ZMap(stock, result_.grid)});
    }
    if (result_.grid > smallest / 2) {
      io::fail("a grid of {} mm cannot see what a {} mm cutter removes. Pass --grid {} or finer.",
               result_.grid, io::trimmed(smallest, 4), io::trimmed(smallest / 10, 4));
    }
    if (result_.grid > smallest / 8) {
      result_.notes.push_back(
          fmt::format("a grid of {} mm is coarse for a {} mm cutter, so its loads are rough", result_.grid,
                      io::trimmed(smallest, 4)));
    }
    if (frames.size() > 1) {
      result_.notes.push_back(
          fmt::format("the program cuts in {} work offsets, each taken to hold a piece of its own. If they "
                      "share one, pass "
                      "--one-piece and --ini.",
                      frames.size()));
    }
  }

  void reserve_steps() {
    double count = 0;
    for (std::size_t i = 0; i < program_.moves.size(); ++i) {
      for (const Move& part : program_.tool_path(i)) {
        count += result_.unseen[i] == Unseen::no ? stroke_count(part, *tools_.find(state(i).tool)) : 1;
      }
      if (!(count <= max_steps)) {
        io::fail_at({program_.name, program_.moves[i].line},
                    "by here the path is longer than the {} million steps that can be simulated. Split the "
                    "program, and "
                    "pass the stock on with --save-stock.",
                    max_steps / 1'000'000);
      }
    }
    result_.steps.reserve(static_cast<std::size_t>(count));
  }

  [[nodiscard]] double stroke_count(const Move& part, const Cutter& cutter) const {
    const double longest =
        part.kind == gcode::Motion::rapid ? rapid_stroke : step_length(cutter, result_.grid);
    double count = gcode::length(part) / longest;
    if (part.kind == gcode::Motion::arc) {
      const double sag = std::min(result_.grid / 20, rapid_clearance / 2);
      count = std::max(count, std::abs(part.arc.sweep) * std::sqrt(gcode::radius_at(part, 0) / (8 * sag)));
    }
    return std::max(1.0, std::ceil(count));
  }

  void add_move() {
    const Move& move = program_.moves[index_];
    const Unseen reason = result_.unseen[index_];
    const std::size_t piece = result_.piece_at(state(index_).frame);
    const bool ends_in_view =
        reason == Unseen::no || (reason == Unseen::unknown_start && knows_xyz(move.known_end));
    const auto path = program_.tool_path(index_);
    if (reason != Unseen::no && move.kind != gcode::Motion::rapid && gcode::length(move) > shortest_move) {
      result_.steps.push_back(
          {.move = static_cast<std::uint32_t>(index_), .length = static_cast<float>(gcode::length(move))});
    }
    if (!ends_in_view || piece == result_.pieces.size() || path.empty()) {
      return;
    }
    const Cutter* cutter = tools_.find(state(index_).tool);
    if (piece != piece_ || cutter != cutter_) {
      cut_batch();
      piece_ = piece;
      cutter_ = cutter;
    }
    if (reason == Unseen::no) {
      for (const Move& part : path) {
        add_part(part, &part == &path.back());
      }
    } else if (move.kind == gcode::Motion::rapid) {
      add_stroke({path.back().end.xyz, path.back().end.xyz, rapid_clearance}, {true, index_});
    } else if (gcode::length(move) > shortest_move) {
      add_stroke({path.back().end.xyz, path.back().end.xyz}, {false, result_.steps.size() - 1});
    }
  }

  // Under G41/G42 a move's last part is the move itself, and any before it round the corner.
  void add_part(const Move& part, bool is_the_move) {
    const double length = gcode::length(part);
    if (length <= shortest_move) {
      return;
    }
    const double count = stroke_count(part, *cutter_);
    Vec3 from = part.start.xyz;
    for (std::size_t k = 1; k <= static_cast<std::size_t>(count); ++k) {
      const double t = static_cast<double>(k) / count;
      const Vec3 to = gcode::point_at(part, t);
      if (program_.moves[index_].kind == gcode::Motion::rapid) {
        add_stroke({from, to, rapid_clearance}, {true, index_});
      } else {
        result_.steps.push_back({.move = static_cast<std::uint32_t>(index_),
                                 .until = static_cast<float>(is_the_move ? programmed_parameter(to, t) : 0),
                                 .length = static_cast<float>(length / count),
                                 .descent = static_cast<float>((from.z - to.z) * count / length)});
        add_stroke({from, to}, {false, result_.steps.size() - 1});
      }
      from = to;
    }
  }

  // Compensation shortens a move at inside corners, so the two parameters differ.
  [[nodiscard]] double programmed_parameter(const Vec3& point, double t) const {
    const bool compensated = state(index_).compensation != gcode::Side::none;
    return compensated && t < 1 ? gcode::nearest_parameter(program_.moves[index_], point) : t;
  }

  struct Owner {
    bool rapid;
    std::size_t index;  // of the rapid move, or else of the step
  };

  void add_stroke(const Stroke& stroke, Owner owner) {
    const Frame& piece = result_.pieces[piece_].frame;
    const Frame& frame = state(index_).frame;
    strokes_.push_back(
        {on_piece(piece, frame, stroke.from), on_piece(piece, frame, stroke.to), stroke.clearance});
    owners_.push_back(owner);
    if (strokes_.size() == batch_strokes) {
      cut_batch();
    }
  }

  void cut_batch() {
    if (strokes_.empty()) {
      return;
    }
    const std::vector<Removal> removals = result_.pieces[piece_].map.cut(*cutter_, strokes_);
    for (std::size_t n = 0; n < removals.size(); ++n) {
      if (!owners_[n].rapid) {
        result_.steps[owners_[n].index].removal = removals[n];
      } else if (removals[n].depth > 0) {
        add_collision(static_cast<std::uint32_t>(owners_[n].index), removals[n]);
      }
    }
    strokes_.clear();
    owners_.clear();
    if (setup_.progress) {
      setup_.progress(static_cast<double>(index_) / static_cast<double>(program_.moves.size()));
    }
  }

  void add_collision(std::uint32_t move, const Removal& removal) {
    if (result_.collisions.empty() || result_.collisions.back().move != move) {
      result_.collisions.push_back({move});
    }
    Removal& total = result_.collisions.back().removal;
    total.volume += removal.volume;
    total.depth = std::max(total.depth, removal.depth);
  }

  // A program that shifts its origin and then meets nothing is more likely at a part that the stock does not
  // show than in air.
  void distrust_idle_offsets() {
    std::vector<Step>& steps = result_.steps;
    for (std::size_t begin = 0, end = 0; begin < steps.size(); begin = end) {
      const Frame& frame = state(steps[begin].move).frame;
      bool cuts = false;
      for (; end < steps.size() && same_placement(state(steps[end].move).frame, frame); ++end) {
        cuts = cuts || steps[end].removal.volume > 0;
      }
      const std::size_t piece = result_.piece_at(frame);
      if (cuts || piece == result_.pieces.size() || same_placement(result_.pieces[piece].frame, frame)) {
        continue;
      }
      for (std::size_t n = begin; n < end; ++n) {
        if (result_.unseen[steps[n].move] == Unseen::no) {
          result_.unseen[steps[n].move] = Unseen::shifted;
        }
      }
    }
  }

  const gcode::Program& program_;
  const Tools& tools_;
  const Setup& setup_;
  Machining result_;
  std::size_t index_ = 0;  // the move at hand
  std::size_t piece_ = 0;
  const Cutter* cutter_ = nullptr;
  std::vector<Stroke> strokes_;
  std::vector<Owner> owners_;
};

}  // namespace

std::vector<Unseen> find_unseen(const gcode::Program& program, const Tools& tools) {
  std::vector<Unseen> unseen;
  unseen.reserve(program.moves.size());
  const Move* first_cut = nullptr;
  for (const Move& move : program.moves) {
    unseen.push_back(own_reason(move, program.state(move), tools));
    if (first_cut == nullptr && unseen.back() == Unseen::no && move.kind != gcode::Motion::rapid) {
      first_cut = &move;
    }
  }
  for (std::size_t i = 0; first_cut != nullptr && i < unseen.size(); ++i) {
    const bool placed = unseen[i] == Unseen::no || unseen[i] == Unseen::unknown_start;
    if (placed && !same_attitude(program.moves[i].end, first_cut->end)) {
      unseen[i] = Unseen::tilted;
    }
  }
  return unseen;
}

const Stock& stock_for(const Setup& setup, int system) {
  auto found = setup.stock.find(system);
  if (found == setup.stock.end()) {
    found = setup.stock.find(0);
  }
  if (found == setup.stock.end()) {
    io::fail("the program cuts in {0}, which has no stock. Add --stock {0}:X0,Y0,Z0,X1,Y1,Z1.",
             offset_name(system));
  }
  return found->second;
}

std::size_t Machining::piece_at(const Frame& frame) const {
  const auto found = std::ranges::find_if(
      pieces, [&](const Workpiece& piece) { return one_piece || piece.frame.system == frame.system; });
  return static_cast<std::size_t>(found - pieces.begin());
}

double step_length(const Cutter& cutter, double grid) {
  return std::max(std::clamp(cutter.diameter / 4, 0.1, 0.5), 2 * grid);
}

Machining machine_stock(const gcode::Program& program, const Tools& tools, const Setup& setup) {
  return Machinist(program, tools, setup).run();
}

Vec3 on_piece(const Frame& piece, const Frame& frame, const Vec3& point) {
  if (same_placement(piece, frame)) {
    return point;
  }
  // Work coordinates are those of the tip, whatever the tool's length.
  Frame target = piece;
  target.tool_offset = frame.tool_offset;
  return gcode::to_work(target, gcode::to_machine(frame, {.xyz = point})).xyz;
}

std::string_view offset_name(int system) {
  constexpr std::array<std::string_view, 9> names{"G54", "G55",   "G56",   "G57",  "G58",
                                                  "G59", "G59.1", "G59.2", "G59.3"};
  return names.at(static_cast<std::size_t>(system - 1));
}

std::string_view explain(Unseen reason) {
  switch (reason) {
    case Unseen::synchronised:
      return "it threads or taps";
    case Unseen::probing:
      return "it probes";
    case Unseen::rotary_turning:
      return "a rotary or UVW axis moves";
    case Unseen::tilted:
      return "a rotary or UVW axis stands elsewhere than at the first cut";
    case Unseen::turning:
      return "it is lathe work";
    case Unseen::no_cutter:
      return "no --tool describes its cutter";
    case Unseen::unknown_start:
      return "the program has not yet said where the tool is";
    case Unseen::optional:
      return "block delete may skip it";
    case Unseen::shifted:
      return "its offsets were changed, and with them the program never meets the stock";
    case Unseen::no:
      break;
  }
  return "";
}

}  // namespace trammel::stock
