#include "feed/schedule.h"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <cmath>

#include "gcode/rewriter.h"
#include "io/units.h"

namespace trammel::feed {
namespace {

constexpr double plunge_descent = 0.9998;  // within about 1° of straight down
constexpr double overload_margin = 2;      // mm at the lowest feed on either side of an overload
constexpr float split_price = 0.01F;       // seconds that a new block must save...
constexpr float change_price = 0.002F;     // ...and a new F word
constexpr double spare_moves = 200;
constexpr std::size_t longest_batch = 4096;  // spans weighed together, which keeps the time linear

// Cut by one tool without a break.
struct Stretch {
  std::size_t begin = 0;  // steps
  std::size_t end = 0;
  const ToolPlan* plan = nullptr;
  std::vector<Span> spans{};
  std::vector<float> savings{};  // of the border after each span; infinite where its move ends
};

// The fastest feed that the kind of move permits, whatever its load.
double feed_ceiling(const gcode::Move& move, const ToolPlan& plan, const stock::Step& step) {
  if (step.descent > plunge_descent || move.origin == gcode::Origin::drilling_cycle) {
    return std::min(move.feed, plan.max_feed);
  }
  // The end teeth of these shapes clear chips badly, so a ramp sinks no faster than its F would as a plunge.
  const stock::Shape shape = plan.cutter.cutter.shape;
  if (step.descent > 0 && step.removal.depth > 0 &&
      (shape == stock::Shape::flat || shape == stock::Shape::bull)) {
    return std::min(std::max(move.feed / step.descent, plan.min_feed), plan.max_feed);
  }
  return plan.max_feed;
}

// The neighbours of a cut that overloads even at the lowest feed get that feed too: the tool is still bent
// there.
void widen_overloads(std::span<Span> spans, std::span<const Load> loads, double min_feed) {
  for (const bool backwards : {false, true}) {
    double left = 0;
    for (std::size_t n = 0; n < spans.size(); ++n) {
      const std::size_t i = backwards ? spans.size() - 1 - n : n;
      if (left > 0) {
        spans[i].feed = std::min(spans[i].feed, min_feed);
      }
      left = loads[i].allowed_feed() < min_feed ? overload_margin : left - spans[i].length;
    }
  }
}

// Joins each span to the one before, at the lower feed, where both are of one move and `joins(i)` for the
// earlier.
template <class Test>
void join_within_moves(std::vector<Span>& spans, const Test& joins) {
  std::size_t last = 0;
  for (std::size_t i = 1; i < spans.size(); ++i) {
    Span& kept = spans[last];
    if (kept.move == spans[i].move && joins(i - 1, kept, spans[i])) {
      kept = {kept.move, spans[i].until, kept.length + spans[i].length, std::min(kept.feed, spans[i].feed)};
    } else {
      spans[++last] = spans[i];
    }
  }
  spans.resize(last + 1);
}

void join_equal(std::vector<Span>& spans) {
  join_within_moves(spans, [](std::size_t, const Span& a, const Span& b) { return a.feed == b.feed; });
}

// Calls `use` with each longest run of spans whose neighbours are `together`, and with the index of its
// first.
template <class Test, class Use>
void for_each_batch(std::span<Span> spans, const Test& together, const Use& use) {
  for (std::size_t begin = 0, end = 0; begin < spans.size(); begin = end) {
    for (end = begin + 1;
         end < spans.size() && end - begin < longest_batch && together(spans[end - 1], spans[end]);) {
      ++end;
    }
    if (end - begin > 1) {
      use(spans.subspan(begin, end - begin), begin);
    }
  }
}

class Scheduler {
 public:
  Scheduler(const gcode::Program& program, const stock::Machining& machining, const Loading& loading,
            Mode mode, double acceleration)
      : program_(program),
        machining_(machining),
        loading_(loading),
        mode_(mode),
        acceleration_(acceleration) {}

  // Gives the stretch as many spans as its load asks for, and what each split saves.
  void draft(Stretch& stretch) const {
    std::vector<Span>& spans = stretch.spans;
    spans.reserve(stretch.end - stretch.begin);
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      const stock::Step& step = machining_.steps[i];
      spans.push_back(
          {step.move, step.until, step.length, step_feed(step, loading_.loads[i], *stretch.plan)});
    }
    widen_overloads(spans, std::span(loading_.loads).subspan(stretch.begin), stretch.plan->min_feed);
    join_within_moves(spans, [&](std::size_t, const Span& a, const Span& b) {
      return mode_ == Mode::roughing || a.until <= 0 || b.until <= a.until ||
             !gcode::obstacle(program_, a.move, gcode::Edit::split).empty();
    });
    // On arcs, and so in every blend, LinuxCNC keeps half the acceleration for the turn.
    brake_early(spans, acceleration_ / 2, stretch.plan->min_feed);
    join_equal(spans);
    spans.shrink_to_fit();

    stretch.savings.assign(spans.size(), HUGE_VALF);
    for_each_batch(
        spans, [](const Span& a, const Span& b) { return a.move == b.move; },
        [&](std::span<Span> batch, std::size_t first) {
          std::ranges::copy(border_savings(batch), &stretch.savings[first]);
        });
  }

  // Keeps the splits that save more than `price`, and the changes of feed that are worth an F word.
  static void settle(Stretch& stretch, float price) {
    join_within_moves(stretch.spans,
                      [&](std::size_t i, const Span&, const Span&) { return stretch.savings[i] <= price; });
    const double floor = stretch.plan->min_feed;  // a slower plunge must not take its neighbours with it
    for_each_batch(
        stretch.spans, [&](const Span& a, const Span& b) { return a.feed >= floor && b.feed >= floor; },
        [](std::span<Span> batch, std::size_t) { calm(batch); });
    join_equal(stretch.spans);
  }

 private:
  [[nodiscard]] double step_feed(const stock::Step& step, const Load& load, const ToolPlan& plan) const {
    const gcode::Move& move = program_.moves[step.move];
    const double ceiling = feed_ceiling(move, plan, step);
    const double wanted = std::max(load.allowed_feed(), plan.min_feed);
    if (wanted >= ceiling && (ceiling == plan.max_feed || ceiling == move.feed)) {
      return ceiling;
    }
    const double feed = std::min(wanted, ceiling);
    const double rounded = round_feed(feed, program_.state(move).inches ? io::mm_per_inch : 1);
    const bool programmed_is_nearer = move.feed > rounded && move.feed <= feed * (1 + 1e-6);
    return std::max(programmed_is_nearer ? move.feed : rounded, plan.min_feed);
  }

  static void calm(std::span<Span> spans) {
    std::vector<Span> levels;  // one for each run at one feed; `move` is the index of its last span
    for (std::size_t i = 0; i < spans.size(); ++i) {
      if (levels.empty() || levels.back().feed != spans[i].feed) {
        levels.push_back({.feed = spans[i].feed});
      }
      levels.back().length += spans[i].length;
      levels.back().move = static_cast<std::uint32_t>(i);
    }
    const std::vector<float> savings = border_savings(levels);
    double feed = unlimited;
    for (std::size_t n = 0, next = 0; n < levels.size(); ++n) {
      feed = std::min(feed, levels[n].feed);
      if (n == savings.size() || savings[n] > change_price) {
        for (; next <= levels[n].move; ++next) {
          spans[next].feed = feed;
        }
        feed = unlimited;
      }
    }
  }

  const gcode::Program& program_;
  const stock::Machining& machining_;
  const Loading& loading_;
  Mode mode_;
  double acceleration_;
};

// The lowest price at which no more than `allowed` splits pay.
float price_of_splits(const std::vector<Stretch>& stretches, std::size_t allowed) {
  std::vector<float> paying;
  for (const Stretch& stretch : stretches) {
    std::ranges::copy_if(stretch.savings, std::back_inserter(paying),
                         [](float saving) { return saving > split_price && std::isfinite(saving); });
  }
  if (paying.size() <= allowed) {
    return split_price;
  }
  std::ranges::nth_element(paying, paying.begin() + static_cast<std::ptrdiff_t>(allowed), std::greater<>());
  return paying[allowed];
}

}  // namespace

std::vector<Span> schedule(const gcode::Program& program, const stock::Machining& machining,
                           const Loading& loading, const ScheduleOptions& options, double acceleration) {
  std::vector<Stretch> stretches;
  for (std::size_t begin = 0, end = 0; begin < machining.steps.size(); begin = end) {
    end = stretch_end(program, machining, begin);
    const std::size_t move = machining.steps[begin].move;
    if (machining.unseen[move] == stock::Unseen::no) {
      stretches.push_back({begin, end, &loading.tools.at(program.state(program.moves[move]).tool)});
    }
  }
  const Scheduler scheduler(program, machining, loading, options.mode, acceleration);
  tbb::parallel_for_each(stretches, [&](Stretch& stretch) { scheduler.draft(stretch); });
  const double allowed = std::max(options.growth * static_cast<double>(program.moves.size()), spare_moves);
  const float price = price_of_splits(stretches, static_cast<std::size_t>(allowed));
  tbb::parallel_for_each(stretches, [&](Stretch& stretch) { Scheduler::settle(stretch, price); });

  std::vector<Span> spans;
  for (const Stretch& stretch : stretches) {
    spans.insert(spans.end(), stretch.spans.begin(), stretch.spans.end());
  }
  return spans;
}

}  // namespace trammel::feed
