#include "turning/passes.h"

#include <algorithm>
#include <array>
#include <map>

#include "io/error.h"

namespace trammel::turning {
namespace {

using gcode::Move;
using gcode::Origin;
using gcode::Program;

constexpr int finishing_cycle = 700;    // G70
constexpr double longest_undercut = 3;  // mm: a longer move back along Z is a return, or another pass

struct Candidate {
  Pass pass;
  Side side;
  int tool = 0;
  Outline outline;
};

double z_travel(const Move& move) { return move.end.xyz.z - move.start.xyz.z; }

bool may_finish(const Move& move, bool has_finishing_cycle) {
  const bool turns =
      move.origin == Origin::plain || move.origin == Origin::spline ||
      (move.origin == Origin::lathe_cycle && (move.code == finishing_cycle || !has_finishing_cycle));
  const bool drills = std::abs(move.start.xyz.x) < same_place && std::abs(move.end.xyz.x) < same_place;
  const bool in_plane = std::abs(move.end.xyz.y - move.start.xyz.y) < same_place &&
                        !gcode::turns_rotary(move) &&
                        (move.kind != gcode::Motion::arc || move.arc.plane == gcode::Plane::zx);
  return turns && in_plane && !drills && move.kind != gcode::Motion::rapid && is_placed(move.known_start) &&
         is_placed(move.known_end);
}

// Where the pass that starts at `begin` turns back along Z for good.
std::size_t turning_point(const std::vector<Move>& moves, std::size_t begin, std::size_t end) {
  double direction = 0;
  double farthest = moves[begin].start.xyz.z;
  std::optional<std::size_t> reversed;
  for (std::size_t i = begin; i < end; ++i) {
    const double travel = z_travel(moves[i]);
    if (std::abs(travel) < same_place) {
      continue;
    }
    direction = direction == 0 ? std::copysign(1.0, travel) : direction;
    const double behind = direction * (farthest - moves[i].end.xyz.z);
    if (behind < 0) {
      farthest = moves[i].end.xyz.z;
      reversed.reset();
    } else if (!reversed) {
      reversed = i;
    }
    if (behind > longest_undercut) {
      break;
    }
  }
  return reversed.value_or(end);
}

// A tool leaves a shaft outwards and a bore inwards, and arrives the other way.
bool cuts_inside(const Program& program, const Pass& pass) {
  const std::vector<Move>& moves = program.moves;
  const auto outwards = [](const Move& move) {
    const bool known = gcode::has_axis(move.known_start, 0) && gcode::has_axis(move.known_end, 0);
    const double change = std::abs(move.end.xyz.x) - std::abs(move.start.xyz.x);
    return known && move.origin != Origin::machine && std::abs(change) > same_place ? change : 0.0;
  };
  std::size_t last = pass.end - 1;
  while (!moves_along_z(moves[last])) {
    --last;
  }
  // Once the tool is back in front of the part, it may go either way.
  for (std::size_t i = last + 1; i < moves.size() && i < last + 5; ++i) {
    if (outwards(moves[i]) != 0) {
      return outwards(moves[i]) < 0;
    }
    if (z_travel(moves[i]) > longest_undercut && z_travel(moves[last]) < 0) {
      break;
    }
  }
  const gcode::Side compensation = program.state(moves[last]).compensation;
  if (compensation != gcode::Side::none) {
    return (compensation == gcode::Side::left) == (z_travel(moves[last]) * moves[last].end.xyz.x < 0);
  }
  // A bore narrows towards the chuck, and a shaft widens.
  const Vec3& first = moves[pass.begin].start.xyz;
  const Vec3& final = moves[last].end.xyz;
  return (std::abs(final.x) - std::abs(first.x)) * (final.z - first.z) > longest_undercut;
}

Outline outline_of(const Program& program, const Pass& pass, const Side& side) {
  std::vector<Edge> edges;
  for (std::size_t i = pass.begin; i < pass.end; ++i) {
    const Move& move = program.moves[i];
    const Point from = side.point(move.start.xyz);
    if (move.kind == gcode::Motion::arc) {
      const double mirror = side.point({1, 0, 0}).h;
      add_arc(edges, from, side.point(move.arc.centre), mirror * move.arc.sweep, move.line);
      edges.back().to = side.point(move.end.xyz);
    } else {
      edges.push_back({from, side.point(move.end.xyz), move.origin == Origin::spline, move.line});
    }
  }
  return upper_envelope(std::move(edges));
}

std::vector<Candidate> find_candidates(const Program& program) {
  const std::vector<Move>& moves = program.moves;
  const bool has_cycle =
      std::ranges::any_of(moves, [](const Move& move) { return move.code == finishing_cycle; });
  std::vector<Candidate> candidates;
  std::size_t chain_end = 0;
  for (std::size_t begin = 0; begin < moves.size();) {
    const int tool = program.state(moves[begin]).tool;
    chain_end = std::max(chain_end, begin);
    while (chain_end < moves.size() && may_finish(moves[chain_end], has_cycle) &&
           program.state(moves[chain_end]).tool == tool) {
      ++chain_end;
    }
    const Pass pass{begin, turning_point(moves, begin, chain_end)};
    double x_sum = 0;
    bool advances = false;
    for (std::size_t i = pass.begin; i < pass.end; ++i) {
      x_sum += moves[i].start.xyz.x + moves[i].end.xyz.x;
      advances = advances || moves_along_z(moves[i]);
    }
    if (advances) {
      const Side side{cuts_inside(program, pass), x_sum < 0};
      candidates.push_back({pass, side, tool, outline_of(program, pass, side)});
    }
    begin = std::max(pass.end, begin + 1);
  }
  return candidates;
}

double extent(const Outline& outline) {
  return outline.empty() ? 0 : outline.back().to.z - outline.front().from.z;
}

// How much of `outline`, along Z, is the final surface.
double length_on(const Outline& outline, const Outline& surface) {
  constexpr double within = 0.005;
  double sum = 0;
  for (const Edge& edge : outline) {
    const double span = edge.to.z - edge.from.z;
    const int parts = static_cast<int>(std::clamp(span, 1.0, 100.0));
    for (int i = 0; i < parts; ++i) {
      const double z = edge.from.z + span * (i + 0.5) / parts;
      sum += edge.height(z) - height_at(surface, z).value_or(edge.height(z)) < within ? span / parts : 0;
    }
  }
  return sum;
}

Outline lowest_of(const std::vector<Candidate>& candidates) {
  std::vector<Edge> edges;
  for (const Candidate& candidate : candidates) {
    edges.insert(edges.end(), candidate.outline.begin(), candidate.outline.end());
  }
  return lower_envelope(std::move(edges));
}

// Moves along the surface that only take the tool back, or away from it, count as neither side.
void keep_one_side(std::vector<Candidate>& candidates, const PassChoice& choice, Finishing& finishing) {
  std::array<double, 2> longest{};
  for (const Candidate& candidate : candidates) {
    double& of_side = longest[candidate.side.inside ? 1 : 0];
    const bool counts = !choice.tool || candidate.tool == *choice.tool;
    of_side = std::max(of_side, counts ? extent(candidate.outline) : 0);
  }
  const bool inside = choice.inside.value_or(longest[0] < std::min(longest[1], longest_undercut));
  if (!choice.inside && std::min(longest[0], longest[1]) > longest_undercut) {
    finishing.notes.emplace_back(
        "the program also turns a bore, which is left alone; --side inside chooses it");
  }
  std::erase_if(candidates, [inside](const Candidate& candidate) { return candidate.side.inside != inside; });
}

}  // namespace

bool is_placed(gcode::AxisMask known) { return gcode::has_axis(known, 0) && gcode::has_axis(known, 2); }

bool moves_along_z(const gcode::Segment& move) {
  return std::abs(move.end.xyz.z - move.start.xyz.z) >= same_place;
}

Finishing find_finishing(const Program& program, const PassChoice& choice) {
  Finishing finishing;
  std::vector<Candidate> candidates = find_candidates(program);
  // Where the program does not show its side, the user's word stands.
  const auto on_chosen_side = [&](const Candidate& candidate) {
    return candidate.side.inside == choice.inside;
  };
  if (choice.inside && std::ranges::none_of(candidates, on_chosen_side)) {
    for (Candidate& candidate : candidates) {
      candidate.side.inside = *choice.inside;
      candidate.outline = outline_of(program, candidate.pass, candidate.side);
    }
  }
  keep_one_side(candidates, choice, finishing);

  const Outline surface = lowest_of(candidates);
  std::map<int, double> finished_by;
  std::erase_if(candidates, [&](const Candidate& candidate) {
    const double finished = length_on(candidate.outline, surface);
    const bool roughs = finished < extent(candidate.outline) / 2;
    finished_by[candidate.tool] += roughs ? 0 : finished;
    return roughs;
  });
  const auto most = std::ranges::max_element(finished_by, {}, [](const auto& entry) { return entry.second; });
  finishing.tool = choice.tool.value_or(most == finished_by.end() ? 0 : most->first);
  for (const auto& [tool, finished] : finished_by) {
    if (!choice.tool && tool != finishing.tool && finished > longest_undercut) {
      finishing.notes.push_back(
          fmt::format("the cuts of T{0} are left alone; --tool {0} chooses them", tool));
    }
  }
  for (const Candidate& candidate : candidates) {
    if (candidate.tool == finishing.tool) {
      finishing.passes.push_back(candidate.pass);
      finishing.side = candidate.side;
    }
  }
  if (finishing.passes.empty()) {
    io::fail_at({program.name},
                "there is no finishing pass{}: no feed along Z from a known X and Z, in the XZ plane",
                choice.tool ? fmt::format(" with T{}", *choice.tool) : "");
  }
  finishing.outline = lowest_of(candidates);
  return finishing;
}

}  // namespace trammel::turning
