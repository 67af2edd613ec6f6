#include "deflection/survey.h"

#include <algorithm>

#include "gcode/rewriter.h"
#include "io/error.h"

namespace trammel::deflection {
namespace {

constexpr double longest_path = 200'000;  // tool radii, each of some thirty stations
constexpr stock::Box everywhere{{-1e6, -1e6, -1e5}, {1e6, 1e6, 1e5}};

class Surveyor {
 public:
  Surveyor(const stock::Setup& setup, double radius) : setup_(setup), radius_(radius) {}

  // Notes the passes of `tool`, if there is one.
  void follow(const Job& job, std::optional<int> tool) {
    const gcode::Program& program = job.program;
    const std::vector<stock::Unseen> unseen = stock::find_unseen(program, job.tools);
    for (std::size_t index = 0; index < program.moves.size(); ++index) {
      const gcode::Move& move = program.moves[index];
      const gcode::State& state = program.state(move);
      const auto path = program.tool_path(index);
      const bool wanted =
          tool == state.tool && move.kind != gcode::Motion::rapid && std::ranges::all_of(path, is_side_cut);
      std::string_view obstacle = stock::explain(unseen[index]);
      if (move.kind != gcode::Motion::rapid && obstacle.empty()) {
        const Piece& piece = piece_for(state.frame);
        obstacle = piece.frame.rotation != state.frame.rotation
                       ? "its work coordinates are rotated against the stock's"
                       : gcode::obstacle(program, index, gcode::Edit::replace);
        open_ = open_ && wanted && obstacle.empty();
        cut(program, index, *job.tools.find(state.tool), wanted && obstacle.empty());
      } else {
        open_ = false;
      }
      if (wanted && !obstacle.empty()) {
        survey_.left_alone[std::string(obstacle)].push_back(move.line);
      }
      open_ = open_ && move.dwell == 0;  // a tool that waits at the wall springs back
    }
  }

  Survey finish() && { return std::move(survey_); }

 private:
  [[nodiscard]] int key_of(const gcode::Frame& frame) const { return setup_.one_piece ? 0 : frame.system; }

  Piece& piece_for(const gcode::Frame& frame) {
    auto found = survey_.pieces.find(key_of(frame));
    if (found == survey_.pieces.end()) {
      const stock::Stock boundless = everywhere;
      const stock::Stock& stock = setup_.stock.empty() ? boundless : stock::stock_for(setup_, frame.system);
      found =
          survey_.pieces.emplace(key_of(frame), Piece{frame, Material(stock, setup_.grid, radius_)}).first;
    }
    return found->second;
  }

  void cut(const gcode::Program& program, std::size_t index, const stock::Cutter& cutter, bool is_leg) {
    const gcode::Frame& frame = program.state(program.moves[index]).frame;
    Piece& piece = piece_for(frame);
    for (gcode::Segment path : program.tool_path(index)) {
      for (Vec3* point : {&path.start.xyz, &path.end.xyz, &path.arc.centre}) {
        *point = stock::on_piece(piece.frame, frame, *point);
      }
      length_ += is_leg ? gcode::length(path) : 0;
      if (length_ > longest_path * radius_) {
        io::fail_at({program.name, program.moves[index].line},
                    "by here the tool's side cuts are longer than the {:.0f} m that can be corrected. Split "
                    "the program.",
                    longest_path * radius_ / 1000);
      }
      const std::size_t begun = piece.material.now();
      piece.material.cut(cutter, path);
      if (!is_leg || gcode::length(path) < 1e-6) {
        continue;
      }
      const Vec3 origin = stock::on_piece(piece.frame, frame, {});
      if (!open_ || survey_.passes.back().piece != key_of(frame) || survey_.passes.back().origin != origin) {
        survey_.passes.push_back({{cutter.radius()}, key_of(frame), origin});
        open_ = true;
      }
      add_leg(survey_.passes.back().pass, {path, index, begun, piece.material.now()});
    }
  }

  const stock::Setup& setup_;
  double radius_;
  Survey survey_;
  bool open_ = false;  // the last pass may go on
  double length_ = 0;
};

}  // namespace

Survey survey(const Job& job, int tool, std::span<const Job> earlier, const stock::Setup& setup) {
  Surveyor surveyor(setup, job.tools.find(tool)->radius());
  for (const Job& roughing : earlier) {
    surveyor.follow(roughing, std::nullopt);
  }
  surveyor.follow(job, tool);
  return std::move(surveyor).finish();
}

}  // namespace trammel::deflection
