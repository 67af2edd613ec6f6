#include "feed/reschedule.h"

#include <algorithm>
#include <cmath>

#include "feed/findings.h"
#include "gcode/rewriter.h"

namespace trammel::feed {
namespace {

// Cutter compensation can make a move's last step end short of 1.
std::vector<gcode::Piece> as_pieces(std::span<const Span> spans) {
  std::vector<gcode::Piece> pieces;
  for (const Span& span : spans) {
    pieces.push_back({span.until, span.feed});
  }
  pieces.back().until = 1;
  return pieces;
}

// The feed for a move that has no span; 0 leaves it as it is. `running` is the feed that the last span left.
double feed_without_span(const gcode::Move& move, stock::Unseen reason, const Limits& limits,
                         double running) {
  if (reason == stock::Unseen::no && running > 0) {
    return std::max(running, limits.min_feed.value_or(0));  // it goes nowhere, and needs no F of its own
  }
  const bool mills = reason == stock::Unseen::no || reason == stock::Unseen::unknown_start ||
                     reason == stock::Unseen::optional || reason == stock::Unseen::shifted;
  return mills ? std::min(move.feed, limits.max_feed.value_or(move.feed)) : 0;
}

gcode::Rewritten rewrite(const gcode::Program& program, const stock::Machining& machining,
                         std::span<const Span> spans, const LimitTable& limits, Findings& findings) {
  gcode::Rewriter rewriter(program);
  double running = 0;
  for (std::size_t index = 0; index < program.moves.size(); ++index) {
    const gcode::Move& move = program.moves[index];
    if (move.kind == gcode::Motion::rapid) {
      running = 0;
      continue;
    }
    const auto count =
        std::ranges::find_if(spans, [&](const Span& span) { return span.move != index; }) - spans.begin();
    const auto own = spans.first(static_cast<std::size_t>(count));
    spans = spans.subspan(own.size());
    const Limits given = own.empty() ? limits.of(program.state(move).tool) : Limits{};
    const double feed =
        own.empty() ? feed_without_span(move, machining.unseen[index], given, running) : own.back().feed;
    running = machining.unseen[index] == stock::Unseen::no ? feed : 0;
    if (own.size() <= 1 && (feed <= 0 || feed == move.feed)) {
      continue;
    }
    if (const std::string_view obstacle = gcode::obstacle(program, index, gcode::Edit::feed);
        !obstacle.empty()) {
      findings.kept(move.line, obstacle);
    } else if (own.size() > 1) {
      rewriter.split(index, as_pieces(own));
    } else {
      rewriter.set_feed(index, feed);
    }
  }
  return rewriter.finish();
}

// The feed that a program has at the middle of each step. The rewriter may have joined pieces, or given one F
// to all runs of a line, so this reads the program itself. Its path is as long as the original's.
std::vector<float> feeds_at(const gcode::Program& program, std::span<const stock::Step> steps) {
  std::vector<float> feeds;
  feeds.reserve(steps.size());
  const auto path = program.tool_path();
  std::size_t next = 0;
  double ahead = 0;  // from the step's start to the end of the move at hand
  double feed = 0;
  for (const stock::Step& step : steps) {
    for (; ahead < step.length / 2 && next < path.size(); ++next) {
      if (path[next].kind != gcode::Motion::rapid) {
        ahead += gcode::length(path[next]);
        feed = path[next].feed;
      }
    }
    feeds.push_back(static_cast<float>(feed));
    // Rounding must not add up over millions of moves.
    ahead = std::abs(ahead - step.length) < 1e-4 * step.length + 1e-5 ? 0 : ahead - step.length;
  }
  return feeds;
}

Outcome outcome_of(const gcode::Program& program, const Result& result, const Dynamics& dynamics) {
  Outcome outcome{feeds_at(program, result.machining.steps), program.moves.size(),
                  run_seconds(program, dynamics)};
  for (std::size_t i = 0; i < outcome.feeds.size(); ++i) {
    const Load& load = result.loading.loads[i];
    outcome.peak_load = std::max(outcome.peak_load, outcome.feeds[i] / load.allowed_feed());
    outcome.peak_rate = std::max<double>(outcome.peak_rate, outcome.feeds[i] * load.section);
  }
  return outcome;
}

}  // namespace

Result reschedule(const gcode::Program& program, const stock::Tools& tools, const Options& options) {
  Result result;
  result.machining = stock::machine_stock(program, tools, options.setup);
  for (const stock::Step& step : result.machining.steps) {
    result.volume += step.removal.volume;
  }
  const Dynamics& dynamics = options.dynamics;
  const double top_speed = std::min({dynamics.velocity[0], dynamics.velocity[1], dynamics.path_velocity});
  result.loading = find_loads(program, tools, result.machining, options.limits, 60 * top_speed);
  result.before = outcome_of(program, result, dynamics);

  Findings findings(program);
  gcode::Rewritten rewritten = rewrite(
      program, result.machining,
      schedule(program, result.machining, result.loading, options.schedule, dynamics.least_acceleration()),
      options.limits, findings);
  result.after = outcome_of(rewritten.program, result, dynamics);
  result.text = std::move(rewritten.text);

  findings.examine(result, options.chipping);
  result.warnings = tools.notes;
  std::ranges::move(findings.warnings(), std::back_inserter(result.warnings));
  for (const auto& notes : {program.notes, result.machining.notes, findings.notes(), rewritten.notes}) {
    result.notes.insert(result.notes.end(), notes.begin(), notes.end());
  }
  return result;
}

}  // namespace trammel::feed
