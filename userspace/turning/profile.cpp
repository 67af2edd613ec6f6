#include "turning/profile.h"

#include <algorithm>

#include "gcode/tokens.h"
#include "io/error.h"

namespace trammel::turning {
namespace {

constexpr std::size_t max_outline_edges = 20'000;

void require_usable(const Profile& profile) {
  if (profile.outline.empty()) {
    io::fail_at({profile.name}, "the profile has no length along Z");
  }
  if (profile.outline.size() > max_outline_edges) {
    io::fail_at({profile.name}, "the profile has {} edges; the limit is {}", profile.outline.size(),
                max_outline_edges);
  }
}

// Codes are in tenths.
bool has_code(const std::vector<gcode::Token>& tokens, char letter, int low, int high) {
  return std::ranges::any_of(tokens, [&](const gcode::Token& token) {
    const int code = gcode::code_of(token, letter);
    return code >= low && code <= high;
  });
}

// 0 if there is none.
template <class Test>
int first_line_where(const gcode::Program& program, Test test) {
  std::vector<gcode::Token> tokens;
  for (int line = 1; line <= program.line_count(); ++line) {
    gcode::tokenize(program.line(line), tokens);
    if (test(tokens)) {
      return line;
    }
  }
  return 0;
}

bool has_g(const gcode::Program& program, int low, int high) {
  return first_line_where(program, [&](const auto& tokens) { return has_code(tokens, 'G', low, high); }) != 0;
}

// The scan has to run in the same work coordinates, without running this program first.
int work_system_of(const gcode::Program& program, const gcode::Move& first_cut) {
  const int shift = first_line_where(program, [](const auto& tokens) {
    return has_code(tokens, 'G', 920, 920) || has_code(tokens, 'G', 520, 520) ||
           (has_code(tokens, 'G', 100, 100) &&
            (has_code(tokens, 'L', 20, 20) || has_code(tokens, 'L', 200, 200)));
  });
  if (shift != 0) {
    io::fail_at(
        {program.name, shift},
        "this line moves the work origin, so a scan would not find the part. Set the origin before both "
        "programs.");
  }
  return has_g(program, 540, 593) ? program.state(first_cut).frame.system : 0;
}

// The stock is no higher than where the tool feeds, or retreats to.
void find_stock(const gcode::Program& program, const Finishing& finishing, Profile& profile) {
  const Point front = profile.outline.back().to;
  profile.stock = front.h;
  for (const Pass& pass : finishing.passes) {
    const std::size_t end = std::min(pass.end + 1, program.moves.size());
    for (std::size_t i = pass.begin == 0 ? 0 : pass.begin - 1; i < end; ++i) {
      const gcode::Move& move = program.moves[i];
      if (!is_placed(move.known_end) || move.origin == gcode::Origin::machine) {
        continue;
      }
      const Point from = profile.side.point(move.start.xyz);
      const Point to = profile.side.point(move.end.xyz);
      profile.stock = std::max(profile.stock, to.h);
      // A plunge at the front end may be into a groove.
      const auto [low, high] = std::minmax(from.h, to.h);
      if (!profile.side.inside && is_placed(move.known_start) && !moves_along_z(move) &&
          length(Point{to.z, low} - front) < 2 * same_place) {
        profile.front_wall = std::max(high, profile.front_wall.value_or(high));
      }
    }
  }
}

struct Corner {
  Point at;
  double radius = 0;
  io::Location where;
};

std::vector<Corner> read_corners(const io::Csv& points, const Side& side) {
  const char* size = points.has("diameter") ? "diameter" : "x";
  if (!points.has(size)) {
    io::fail_at({points.name()}, "there is no column named diameter");
  }
  std::vector<Corner> corners;
  for (const io::CsvRow& row : points) {
    Corner corner{{row.length("z"), side.height(row.length(size) / 2)}, 0, row.where()};
    for (const char* column : {"r", "radius", "corner_radius"}) {
      corner.radius = row.has(column) ? row.length(column) : corner.radius;
    }
    if (row.length(size) < 0 || corner.radius < 0) {
      io::fail_at(row.where(), "a diameter or a corner radius is negative");
    }
    if (!corners.empty() && length(corner.at - corners.back().at) < same_place) {
      io::fail_at(row.where(), "this point repeats the one before");
    }
    corners.push_back(corner);
  }
  return corners;
}

}  // namespace

bool states_its_modes(const gcode::Program& program) {
  return has_g(program, 70, 80) && has_g(program, 200, 210);
}

Profile profile_of(const gcode::Program& program, const PassChoice& choice) {
  Finishing finishing = find_finishing(program, choice);
  Profile profile{program.name, finishing.side, std::move(finishing.outline)};
  require_usable(profile);
  const gcode::Move& first_cut = program.moves[finishing.passes.front().begin];
  const gcode::State& state = program.state(first_cut);
  profile.modes = {state.inches, state.diameter_mode, work_system_of(program, first_cut)};
  profile.notes = std::move(finishing.notes);
  find_stock(program, finishing, profile);
  return profile;
}

Profile profile_of(const io::Csv& points, bool inside) {
  const Side side{inside, false};
  const std::vector<Corner> corners = read_corners(points, side);
  std::vector<Edge> edges;
  Point reached = corners.front().at;
  double highest = reached.h;
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const Corner& corner = corners[i];
    const Point in = unit(corner.at - corners[i - 1].at);
    const Point out = i + 1 < corners.size() ? unit(corners[i + 1].at - corner.at) : in;
    const double turn = std::atan2(cross(in, out), dot(in, out));
    const double setback = corner.radius * std::tan(std::abs(turn) / 2);
    const Point start = corner.at - in * setback;
    if (dot(start - reached, in) < -1e-4) {
      io::fail_at(corner.where, "the corner radii at this point and the one before do not fit between them");
    }
    edges.push_back({reached, start, false, corner.where.line});
    reached = corner.at + out * setback;
    if (setback > same_place) {
      add_arc(edges, start, start + Point{-in.h, in.z} * std::copysign(corner.radius, turn), turn,
              corner.where.line);
    }
    highest = std::max(highest, corner.at.h);
  }
  Profile profile{points.name(), side, upper_envelope(std::move(edges)), highest};
  require_usable(profile);
  // A list that starts or ends by going down a face begins in a groove.
  const Point front = profile.outline.back().to;
  for (const Point end : {corners.front().at, corners.back().at}) {
    if (!inside && std::abs(end.z - front.z) < same_place && end.h > front.h + same_place) {
      profile.front_wall = end.h;
    }
  }
  return profile;
}

}  // namespace trammel::turning
