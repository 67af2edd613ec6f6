#include "deflection/correct.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "deflection/cautions.h"
#include "deflection/engagement.h"
#include "deflection/reshape.h"
#include "deflection/shift.h"
#include "gcode/rewriter.h"
#include "io/error.h"
#include "io/line_list.h"

namespace trammel::deflection {
namespace {

constexpr double boundless_depth = 1000;  // mm; a higher wall is that of stock whose top is not known

bool is_outside(double value, double low, double high, double slack) {
  return value > 0 && high > 0 && (value < low * (1 - slack) || value > high * (1 + slack));
}

class Corrector {
 public:
  Corrector(const Job& job, const Model& model, const Options& options)
      : job_(job), program_(job.program), model_(model), options_(options), rewriter_(job.program) {}

  Correction run() && {
    choose_tool();
    Survey found = survey(job_, result_.tool, options_.roughing, options_.setup);
    for (PlacedPass& placed : found.passes) {
      Pass& pass = placed.pass;
      const Material& material = found.pieces.at(placed.piece).material;
      if (options_.allowance > 0) {
        measure_in_allowance(pass, material, contour_of(pass), options_.allowance);
      } else {
        measure_in_stock(pass, material);
      }
      for (const Leg& leg : pass.legs) {
        solve(pass, leg);
      }
      smooth_shifts(pass);
      spare_neighbours(pass, material);
      limit_slopes(pass);
      for (const Station& station : pass.stations) {
        result_.largest_shift = std::max(result_.largest_shift, std::abs(station.shift));
      }
      rewrite(pass, placed.origin);
      result_.passes.push_back(std::move(pass));
    }
    finish(found);
    return std::move(result_);
  }

 private:
  [[nodiscard]] const gcode::Move& move_of(const Leg& leg) const { return program_.moves[leg.move]; }
  [[nodiscard]] const gcode::State& state_of(const Leg& leg) const { return program_.state(move_of(leg)); }
  // A spindle that was not started is taken to turn clockwise, with which down milling has the wall on the
  // right.
  [[nodiscard]] int down_side(const Leg& leg) const { return state_of(leg).spindle < 0 ? 1 : -1; }
  void warn(int line, const std::string& text) {
    result_.warnings.push_back(io::located({program_.name, line}, text));
  }
  void note(int line, const std::string& text) {
    result_.notes.push_back(io::located({program_.name, line}, text));
  }

  void choose_tool() {
    std::optional<int> last;
    std::optional<int> last_that_fits;
    for (const gcode::Move& move : program_.moves) {
      const int tool = program_.state(move).tool;
      if (const stock::Cutter* cutter = job_.tools.find(tool);
          cutter != nullptr && move.kind != gcode::Motion::rapid) {
        last = tool;
        last_that_fits =
            std::abs(cutter->diameter - model_.diameter) < 0.01 * cutter->diameter ? tool : last_that_fits;
      }
    }
    if (!last) {
      io::fail_at({program_.name}, "the program has no feed move to correct");
    }
    result_.tool = options_.tool.value_or(last_that_fits.value_or(*last));
    const stock::Cutter* cutter = job_.tools.find(result_.tool);
    if (cutter == nullptr) {
      io::fail_at({program_.name},
                  "--correct names T{}, which does not cut in this program or is not described",
                  result_.tool);
    }
    if (!options_.tool && job_.tools.cutters.size() > 1) {
      note(0, fmt::format("only T{} is corrected; --correct chooses another tool", result_.tool));
    }
    if (is_outside(cutter->diameter, model_.diameter, model_.diameter, 0.01)) {
      warn(0, fmt::format("the model was trained on a {:g} mm tool, and this tool is a {}", model_.diameter,
                          stock::describe(*cutter)));
    } else if (cutter->shape == stock::Shape::ball || cutter->shape == stock::Shape::vee) {
      warn(0, fmt::format("the model is for the side of an end mill, and this tool is a {}",
                          stock::describe(*cutter)));
    }
  }

  // An allowance does not say on which side it lies.
  Contour contour_of(const Pass& pass) {
    Contour contour = find_contour(pass);
    const Leg& leg = pass.legs[(contour.begin + contour.end) / 2];
    if (options_.side != 0) {
      contour.side = options_.side;
    } else if (const gcode::Side side = state_of(leg).compensation; side != gcode::Side::none) {
      contour.side = side == gcode::Side::left ? -1 : 1;
    } else if (contour.side == 0) {
      const bool up = model_.find(Direction::down) == nullptr;
      contour.side = up ? -down_side(leg) : down_side(leg);
      guessed_sides_.push_back(move_of(pass.legs[0]).line);
    }
    return contour;
  }

  void solve(Pass& pass, const Leg& leg) {
    const int line = move_of(leg).line;
    const double target = (options_.lower + options_.upper) / 2;
    const double bound = options_.max_shift.value_or(pass.radius / 4);
    for (std::size_t i = leg.first; i <= leg.last; ++i) {
      Station& station = pass.stations[i];
      const double step = i == 0 ? 0 : station.along - pass.stations[i - 1].along;
      const Engagement& cut = station.cut;
      const Direction direction = cut.side == down_side(leg) ? Direction::down : Direction::up;
      const DirectionModel* milling = cut.side == 0 ? nullptr : model_.find(direction);
      const auto lasts = [&](Caution kind, bool holds, double value = 0) {
        // Entries, exits and leads pass through all conditions for a moment.
        double& run = runs_[kind];
        run = holds && i > 0 ? run + step : 0;
        if (run > 1.5 * pass.radius) {
          cautions_.add(kind, line, value);
        }
      };
      const bool untrained = milling != nullptr && milling->direction == Direction::unknown;
      const Conditions conditions{cut.radial_depth, move_of(leg).feed,
                                  cut.axial_depth < boundless_depth ? cut.axial_depth : 0};
      lasts(Caution::slot, cut.slot);
      lasts(Caution::other_direction, cut.side != 0 && milling == nullptr);
      lasts(Caution::assumed_direction, untrained && direction == Direction::up);
      lasts(Caution::other_axial_depth,
            milling != nullptr &&
                is_outside(conditions.axial_depth, milling->low.axial_depth, milling->high.axial_depth, 0.1),
            conditions.axial_depth);
      if (milling == nullptr) {
        continue;
      }
      const Solution solution = solve_shift(*milling, conditions, target);
      const double shift = std::clamp(solution.shift, -bound, bound);
      Conditions commanded = conditions;
      commanded.radial_depth += shift;
      station.shift = cut.side * shift;
      station.band = milling->band(conditions);
      station.width = milling->band(commanded).width;
      result_.wall_length += step;
      result_.deepest_cut = std::max(result_.deepest_cut, cut.radial_depth);
      result_.widest_band = std::max(result_.widest_band, station.width);
      lasts(Caution::shallower, commanded.radial_depth < milling->low.radial_depth - 0.01,
            commanded.radial_depth);
      check(leg, *milling, commanded, station, solution, bound);
    }
  }

  void check(const Leg& leg, const DirectionModel& milling, const Conditions& commanded,
             const Station& station, const Solution& solution, double bound) {
    const auto caution_if = [&](bool holds, Caution kind, double value) {
      if (holds) {
        cautions_.add(kind, move_of(leg).line, value);
      }
    };
    const double rpm = state_of(leg).spindle_speed;
    caution_if(station.width > options_.upper - options_.lower, Caution::too_wide, station.width);
    caution_if(!solution.converged, Caution::runaway, 0);
    caution_if(std::abs(solution.shift) > bound, Caution::bounded, std::abs(solution.shift));
    caution_if(commanded.radial_depth > milling.high.radial_depth + 0.01, Caution::deeper,
               commanded.radial_depth);
    caution_if(is_outside(commanded.feed, milling.low.feed, milling.high.feed, 0.03), Caution::other_feed,
               commanded.feed);
    caution_if(is_outside(rpm, model_.rpm, model_.rpm, 0.03), Caution::other_rpm, rpm);
  }

  void spare_neighbours(Pass& pass, const Material& material) {
    std::vector<double> clear(pass.stations.size());
    tbb::parallel_for(std::size_t{0}, clear.size(), [&](std::size_t i) {
      clear[i] = shift_clear_of_neighbours(pass, pass.stations[i], material);
    });
    for (std::size_t i = 0; i < clear.size(); ++i) {
      Station& station = pass.stations[i];
      if (std::abs(station.shift - clear[i]) > 0.005) {
        cautions_.add(Caution::neighbour, move_of(pass.legs[station.leg]).line);
      }
      station.shift = clear[i];
    }
  }

  void rewrite(const Pass& pass, const Vec3& origin) {
    const auto shifted = shifted_legs(pass, options_.accuracy);
    for (std::size_t begin = 0, end = 0; begin < shifted.size(); begin = end) {
      // Under G41/G42 one move has a leg for the corner before it too.
      std::vector<gcode::Segment> segments;
      bool moved = false;
      for (; end < shifted.size() && pass.legs[end].move == pass.legs[begin].move; ++end) {
        moved = moved || !shifted[end].empty();
        const auto own = shifted[end].empty() ? std::span(&pass.legs[end].path, 1) : std::span(shifted[end]);
        segments.insert(segments.end(), own.begin(), own.end());
      }
      for (gcode::Segment& segment : segments) {
        segment.start.xyz -= origin;
        segment.end.xyz -= origin;
        segment.arc.centre -= origin;
        segment.feed = 0;
      }
      if (moved) {
        drop_compensation(pass.legs[begin]);
        rewriter_.replace(pass.legs[begin].move, segments);
      }
    }
  }

  void drop_compensation(const Leg& leg) {
    const gcode::State& state = state_of(leg);
    if (state.compensation == gcode::Side::none || state.compensation_line == dropped_line_) {
      return;
    }
    if (state.cutter_radius == 0 && program_.options.machine.ini.empty()) {
      io::fail_at({program_.name, state.compensation_line},
                  "G41/G42 needs the tool's diameter. Pass --tool, or --ini for the machine's tool table.");
    }
    dropped_line_ = state.compensation_line;
    rewriter_.drop_compensation(leg.move);
    note(
        dropped_line_,
        fmt::format(
            "G41/G42 is written out for a diameter of {:g} mm; the tool table no longer changes this contour",
            2 * state.cutter_radius));
  }

  void finish(const Survey& found) {
    gcode::Rewritten rewritten = rewriter_.finish();
    result_.text = std::move(rewritten.text);
    result_.moves_before = program_.moves.size();
    result_.moves_after = rewritten.moves;
    for (const auto& [reason, lines] : found.left_alone) {
      warn(0, fmt::format("not corrected, because {}: {}", reason, io::line_list(lines)));
    }
    if (!guessed_sides_.empty()) {
      warn(0, fmt::format("no lead-in or G41/G42 shows on which side the allowance lies, so the model's "
                          "milling direction is assumed. "
                          "Pass --side if that is wrong ({})",
                          io::line_list(guessed_sides_)));
    }
    if (result_.wall_length == 0) {
      warn(0, "no side cut was corrected. Check the stock and the tool.");
    }
    for (const auto& warnings : {job_.tools.notes, cautions_.messages(program_.name)}) {
      result_.warnings.insert(result_.warnings.end(), warnings.begin(), warnings.end());
    }
    for (const auto& notes : {program_.notes, rewritten.notes}) {
      result_.notes.insert(result_.notes.end(), notes.begin(), notes.end());
    }
  }

  const Job& job_;
  const gcode::Program& program_;
  const Model& model_;
  const Options& options_;
  gcode::Rewriter rewriter_;
  Correction result_;
  Cautions cautions_;
  std::map<Caution, double> runs_;  // mm of path for which each has held
  std::vector<int> guessed_sides_;
  int dropped_line_ = 0;
};

}  // namespace

Correction correct(const Job& job, const Model& model, const Options& options) {
  return Corrector(job, model, options).run();
}

}  // namespace trammel::deflection
