#include "inspection/walls.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "io/number.h"

namespace trammel::inspection {
namespace {

constexpr double same_place = 0.003;  // mm: the rounding of a program's coordinates
constexpr double edge_room = 0.5;     // mm from a touch to the wall's top, and from the ball to the floor
constexpr std::size_t max_level_moves = 20'000;
constexpr double most_samples = 6000;

using Cuts = std::vector<const gcode::Move*>;

// A place on a wall, at the level of the cutter's tip.
struct Foot {
  Vec3 position;
  Vec3 normal;
  int line = 0;
};

double level_distance(const Vec3& a, const Vec3& b) { return std::hypot(a.x - b.x, a.y - b.y); }

bool is_level_cut(const gcode::Move& move) {
  return move.kind != gcode::Motion::rapid &&
         (move.origin == gcode::Origin::plain || move.origin == gcode::Origin::spline) &&
         (move.known_start & gcode::xyz_axes) == gcode::xyz_axes && !gcode::turns_rotary(move) &&
         (move.kind == gcode::Motion::line || move.arc.plane == gcode::Plane::xy) &&
         std::abs(move.end.xyz.z - move.start.xyz.z) < same_place && gcode::length(move) > 0;
}

// Those of the last tool that cuts within the lines wanted.
Cuts level_cuts(const gcode::Program& program, const WallOptions& options) {
  Cuts cuts;
  const gcode::State* last = nullptr;
  for (const gcode::Move& move : program.tool_path()) {
    if (is_level_cut(move) && move.start.xyz.z < options.top) {
      cuts.push_back(&move);
      const bool wanted =
          move.line >= options.first_line && move.line <= options.last_line.value_or(move.line);
      last = wanted ? &program.state(move) : last;
    }
  }
  if (last == nullptr) {
    io::fail_at({program.name},
                "no level move cuts below Z {:g} mm, so there is no wall. If the part's top is "
                "higher, pass --top.",
                options.top);
  }
  std::erase_if(cuts, [&](const gcode::Move* move) { return program.state(*move).tool != last->tool; });
  for (const gcode::Move* move : cuts) {
    if (program.state(*move).frame != last->frame) {
      io::fail_at({program.name, move->line},
                  "this cuts under other offsets than the last contour does. An "
                  "inspection runs under one set of offsets.");
    }
  }
  if (cuts.size() > max_level_moves) {
    io::fail_at({program.name},
                "the last tool makes {} level moves, and the limit is {}. Give the finishing "
                "contour alone.",
                cuts.size(), max_level_moves);
  }
  return cuts;
}

// From the first move whose start the path comes back to, as far as the last that does come back.
std::span<const gcode::Move* const> without_leads(std::span<const gcode::Move* const> chain) {
  constexpr std::size_t longest_lead = 4;  // moves
  for (std::size_t first = 0; first < std::min(chain.size(), longest_lead + 1); ++first) {
    for (std::size_t end = chain.size(); end > first && end + longest_lead >= chain.size(); --end) {
      if (norm(chain[end - 1]->end.xyz - chain[first]->start.xyz) < same_place &&
          // A lead-out may return to where the lead-in began, with the contour closed between them.
          (end - first < 3 ||
           without_leads(chain.subspan(first + 1, end - first - 2)).size() == end - first - 2)) {
        return chain.subspan(first, end - first);
      }
    }
  }
  return chain;
}

// Runs of moves that join end to start, deepest first.
std::vector<Cuts> contours_of(const Cuts& cuts, const gcode::Program& program) {
  const auto side = [&](const gcode::Move* move) { return program.state(*move).compensation; };
  const bool compensated =
      std::ranges::any_of(cuts, [&](auto* move) { return side(move) != gcode::Side::none; });
  std::vector<Cuts> contours;
  for (const gcode::Move* move : cuts) {
    // The move that brings compensation in is the first of its stretch.
    const bool entering = move != program.tool_path().data() && side(move - 1) == gcode::Side::none;
    if (compensated && (side(move) == gcode::Side::none || entering)) {
      continue;
    }
    if (contours.empty() || norm(contours.back().back()->end.xyz - move->start.xyz) > same_place) {
      contours.emplace_back();
    }
    contours.back().push_back(move);
  }
  for (Cuts& contour : contours) {
    const auto kept = without_leads(contour);
    contour = Cuts(kept.begin(), kept.end());
  }
  std::ranges::stable_sort(contours, {}, [](const Cuts& contour) { return contour.front()->start.xyz.z; });
  return contours;
}

class WallFinder {
 public:
  WallFinder(const gcode::Program& program, Cuts cuts, double radius, gcode::Side material)
      : program_(program), cuts_(std::move(cuts)), radius_(radius), material_(material) {}

  // About `step` apart along the contour, and never at its very ends.
  std::vector<Foot> feet_along(const Cuts& contour, double step) {
    double total = 0;
    for (const gcode::Move* move : contour) {
      total += wall_length(*move);
    }
    step = total / std::max(1.0, std::round(total / step));
    std::vector<Foot> feet;
    double next = step / 2;
    for (const gcode::Move* move : contour) {
      const double length = wall_length(*move);
      while (next < length) {
        if (const Foot foot = foot_at(*move, next / length); stands(foot)) {
          feet.push_back(foot);
        }
        next += step;
      }
      next -= length;
    }
    return feet;
  }

  [[nodiscard]] bool assumed_climb() const { return assumed_climb_; }

 private:
  // +1 with the material on the left.
  double material_sign(const gcode::Move& move) {
    const gcode::State& state = program_.state(move);
    if (material_ != gcode::Side::none) {
      return material_ == gcode::Side::left ? 1 : -1;
    }
    if (state.compensation != gcode::Side::none) {
      return state.compensation == gcode::Side::left ? -1 : 1;
    }
    assumed_climb_ = true;
    return state.spindle < 0 ? 1 : -1;
  }

  // Longer than the path in an inside arc, and nothing where the cutter rolls round a sharp corner.
  double wall_length(const gcode::Move& move) {
    const double turn = move.kind == gcode::Motion::arc ? move.arc.sweep : 0;
    return std::max(0.0, gcode::length(move) - material_sign(move) * turn * radius_);
  }

  Foot foot_at(const gcode::Move& move, double t) {
    const Vec3 inward = cross({0, 0, 1}, gcode::tangent_at(move, t)) * material_sign(move);
    return {gcode::point_at(move, t) + inward * radius_, -inward, move.line};
  }

  [[nodiscard]] bool stands(const Foot& foot) const {
    return std::ranges::none_of(cuts_, [&](const gcode::Move* cut) {
      const double level = cut->start.xyz.z;
      return level < foot.position.z + same_place &&
             gcode::distance_to(*cut, {foot.position.x, foot.position.y, level}) < radius_ - same_place;
    });
  }

  const gcode::Program& program_;
  Cuts cuts_;
  double radius_;
  gcode::Side material_;
  bool assumed_climb_ = false;
};

bool has_room(const Foot& foot, const std::vector<Foot>& walls, const Probing& probing) {
  const double radius = probing.ball / 2;
  const Vec3 touching = foot.position + foot.normal * radius;
  const Vec3 starting = touching + foot.normal * probing.search;
  constexpr double other_wall = 0.9;  // cosine of the angle between normals
  constexpr double spare = 0.1;       // mm
  return std::ranges::none_of(walls, [&](const Foot& wall) {
    const double needed = radius + (dot(wall.normal, foot.normal) < other_wall ? spare : -same_place);
    return std::min(level_distance(wall.position, touching), level_distance(wall.position, starting)) <
           needed;
  });
}

std::vector<double> heights_above(double floor, const stock::Cutter& cutter, const WallOptions& options,
                                  double ball) {
  const double upright = floor + stock::underside_height(cutter, cutter.radius());
  std::vector<double> heights = options.heights;
  if (heights.empty()) {
    const double high = options.top - edge_room;
    const double low = std::max(upright, floor + ball / 2 + edge_room);
    for (int level = 0; low <= high && level < options.levels; ++level) {
      heights.push_back(std::lerp(high, low, options.levels == 1 ? 0.5 : level / (options.levels - 1.0)));
    }
  }
  std::erase_if(heights, [&](double height) { return height < upright || height > options.top; });
  return heights;
}

const stock::Cutter& wall_cutter(const gcode::Program& program, const stock::Tools& tools,
                                 const gcode::Move& cut) {
  const int tool = program.state(cut).tool;
  const stock::Cutter* cutter = tools.find(tool);
  if (cutter == nullptr || cutter->shape == stock::Shape::vee) {
    io::fail_at({program.name, cut.line},
                "tool {0} is not known as a cutter of upright walls. Pass --tool "
                "{0}:flat:DIAMETER.",
                tool);
  }
  return *cutter;
}

}  // namespace

Walls find_walls(const gcode::Program& program, const stock::Tools& tools, const WallOptions& options,
                 const Probing& probing) {
  const Cuts cuts = level_cuts(program, options);
  const stock::Cutter& cutter = wall_cutter(program, tools, *cuts.front());
  WallFinder finder(program, cuts, cutter.radius(), options.material);
  const std::vector<Cuts> contours = contours_of(cuts, program);
  double total = 0;
  for (const gcode::Move* cut : cuts) {
    total += gcode::length(*cut);
  }
  if (total / options.spacing > max_points) {
    io::fail_at({program.name},
                "{:.0f} mm of contour at a spacing of {:g} mm is more than the limit of {} points", total,
                options.spacing, max_points);
  }
  std::vector<Foot> outline;
  for (const Cuts& contour : contours) {
    const std::vector<Foot> feet = finder.feet_along(contour, std::max(0.25, total / most_samples));
    outline.insert(outline.end(), feet.begin(), feet.end());
  }

  Walls walls{{{}, {"line"}}, options.top + probing.ball / 2 + room_above, {}};
  std::vector<Foot> taken;
  std::size_t cramped = 0;
  for (const Cuts& contour : contours) {
    const std::vector<Foot> deeper = taken;
    for (const Foot& foot : finder.feet_along(contour, options.spacing)) {
      const auto same_wall = [&](const Foot& other) {
        return level_distance(other.position, foot.position) < options.spacing / 2 &&
               std::abs(dot(other.position - foot.position, foot.normal)) < 0.1 &&
               dot(other.normal, foot.normal) > 0;
      };
      if (foot.line < options.first_line || foot.line > options.last_line.value_or(foot.line) ||
          std::ranges::any_of(deeper, same_wall)) {
        continue;
      }
      taken.push_back(foot);
      if (!has_room(foot, outline, probing)) {
        ++cramped;
        continue;
      }
      for (const double height : heights_above(foot.position.z, cutter, options, probing.ball)) {
        walls.nominal.points.push_back({fmt::format("W{} Z{}", taken.size(), io::trimmed(height, 2)),
                                        {foot.position.x, foot.position.y, height},
                                        foot.normal,
                                        {},
                                        {std::to_string(foot.line)}});
      }
    }
  }
  if (walls.nominal.points.empty()) {
    io::fail_at({program.name},
                "no wall has room for a {:g} mm ball between its floor and the top at Z {:g} mm. "
                "Check --top and --material, or give --heights.",
                probing.ball, options.top);
  }
  if (cramped > 0) {
    walls.warnings.push_back(
        fmt::format("{} places are left out: the ball would meet another wall there", cramped));
  }
  if (finder.assumed_climb()) {
    walls.warnings.emplace_back(
        "the program has no G41 or G42, so it is taken to climb mill. If it does not, pass "
        "--material left or right.");
  }
  return walls;
}

}  // namespace trammel::inspection
