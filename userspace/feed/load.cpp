#include "feed/load.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "io/error.h"

namespace trammel::feed {
namespace {

using stock::Step;

constexpr double window_steps = 2;
constexpr double learned_chip_growth = 1.5;
constexpr double reference_band = 0.05;  // a cut this near the reference is the reference, and keeps its feed

// The greater of the mean sections over the windows that begin and that end with each step. A mean about the
// step would calm the grid's noise as well, but would halve the load just where it jumps.
void smooth_sections(std::span<const Step> steps, double window, std::span<Load> loads) {
  std::vector<double> along(steps.size() + 1);
  std::vector<double> volume(steps.size() + 1);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    along[i + 1] = along[i] + steps[i].length;
    volume[i + 1] = volume[i] + steps[i].removal.volume;
  }
  window = std::min(window, along.back());
  // Each of the four window ends only moves forward, and has a cursor of its own.
  const auto volume_until = [&](double place, std::size_t& cursor) {
    while (cursor + 1 < steps.size() && along[cursor + 1] < place) {
      ++cursor;
    }
    return volume[cursor] + steps[cursor].removal.volume * (place - along[cursor]) / steps[cursor].length;
  };
  std::array<std::size_t, 4> cursors{};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const double ahead = std::min(along[i], along.back() - window);
    const double behind = std::max(along[i + 1] - window, 0.0);
    const double most =
        std::max(volume_until(ahead + window, cursors[0]) - volume_until(ahead, cursors[1]),
                 volume_until(behind + window, cursors[2]) - volume_until(behind, cursors[3]));
    loads[i].section = most > 1e-6 ? static_cast<float>(most / window) : 0;
  }
}

// The greatest chip thickness over the feed per tooth. It is less than 1 where the cutter meets the material
// only with its flank or near its tip.
double chip_ratio(const stock::Cutter& cutter, const Step& step) {
  const double radius = stock::radius_at(cutter, step.removal.depth);
  if (step.removal.depth <= 0 || radius <= 0) {
    return 0;
  }
  const double aside = std::min(step.removal.offset / radius, 1.0);
  const double sideways = stock::side_normal(cutter, step.removal.depth) * std::sqrt(1 - aside * aside);
  return std::min(sideways + std::abs(static_cast<double>(step.descent)), 1.0);
}

struct Weighted {
  float value;
  float weight;
};

double weighted_median(std::vector<Weighted> samples) {
  double half = 0;
  for (const Weighted& sample : samples) {
    half += sample.weight / 2.0;
  }
  std::span<Weighted> rest = samples;
  while (rest.size() > 1) {
    const std::size_t middle = rest.size() / 2;
    std::ranges::nth_element(rest, rest.begin() + static_cast<std::ptrdiff_t>(middle), {}, &Weighted::value);
    double below = 0;
    for (const Weighted& sample : rest.first(middle)) {
      below += sample.weight;
    }
    if (below >= half) {
      rest = rest.first(middle);
    } else {
      half -= below;
      rest = rest.subspan(middle);
    }
  }
  return rest.empty() ? 0 : rest[0].value;
}

// How a spindle speed compares with the tool's typical one; 1 where either is not known.
double speed_ratio(const ToolPlan& plan, double rpm) {
  return rpm > 0 && plan.typical_rpm > 0 ? rpm / plan.typical_rpm : 1;
}

class Planner {
 public:
  Planner(const gcode::Program& program, const stock::Machining& machining, const std::vector<Load>& loads,
          int tool, std::vector<std::uint32_t> steps)
      : program_(program), machining_(machining), loads_(loads), tool_(tool), steps_(std::move(steps)) {}

  ToolPlan plan(const stock::KnownCutter& cutter, const Limits& limits, double top_feed) && {
    double fastest = 0;
    for (const std::size_t i : steps_) {
      fastest = std::max(fastest, move(i).feed);
    }
    keep_where([&](std::size_t i) { return loads_[i].section > 0; });
    keep_where([&](std::size_t i) { return machining_.steps[i].descent < 0.99F; });
    ToolPlan plan{.cutter = cutter,
                  .typical_feed = median([&](std::size_t i) { return move(i).feed; }),
                  .typical_rpm = median([&](std::size_t i) { return rpm(i); })};

    const double usual_top = std::min(std::max(2 * plan.typical_feed, fastest), top_feed);
    plan.max_feed = limits.max_feed.value_or(std::max(usual_top, limits.min_feed.value_or(0)));
    plan.min_feed = limits.min_feed.value_or(std::min(plan.typical_feed, plan.max_feed) / 4);
    if (plan.min_feed > plan.max_feed) {
      io::fail("--min-feed is above --max-feed for T{}", tool_);
    }
    if (limits.reference || limits.removal_rate || limits.chip || limits.power) {
      adopt(limits, plan);
    } else {
      learn(plan);
    }
    return plan;
  }

 private:
  [[nodiscard]] const gcode::Move& move(std::size_t i) const {
    return program_.moves[machining_.steps[i].move];
  }
  [[nodiscard]] double rpm(std::size_t i) const { return program_.state(move(i)).spindle_speed; }

  // Unless that would leave none.
  template <class Test>
  void keep_where(const Test& test) {
    if (std::ranges::any_of(steps_, test)) {
      std::erase_if(steps_, [&](std::size_t i) { return !test(i); });
    }
  }

  template <class Value>
  [[nodiscard]] double median(const Value& value) const {
    return median_by(value, [&](std::size_t i) { return machining_.steps[i].length; });
  }

  template <class Value, class Weight>
  [[nodiscard]] double median_by(const Value& value, const Weight& weight) const {
    std::vector<Weighted> samples;
    samples.reserve(steps_.size());
    for (const std::size_t i : steps_) {
      samples.push_back({static_cast<float>(value(i)), weight(i)});
    }
    return weighted_median(std::move(samples));
  }

  void adopt(const Limits& limits, ToolPlan& plan) const {
    plan.removal_rate = limits.removal_rate.value_or(unlimited);
    if (limits.power) {
      if (!limits.specific_energy) {
        io::fail("--max-power needs --material, which T{} lacks", tool_);
      }
      constexpr double joules_per_kilowatt_minute = 60'000;
      plan.removal_rate =
          std::min(plan.removal_rate, *limits.power * joules_per_kilowatt_minute / *limits.specific_energy);
    }
    if (const auto& cut = limits.reference) {
      plan.reference_rate = stock::pass_section(plan.cutter.cutter, cut->width, cut->depth) *
                            cut->feed.value_or(plan.typical_feed);
    }
    if (limits.chip) {
      if (!limits.flutes) {
        io::fail("--max-chip needs --flutes, which T{} lacks", tool_);
      }
      if (plan.typical_rpm <= 0) {
        io::fail_at({program_.name, move(steps_[0]).line},
                    "--max-chip needs a spindle speed, and T{} cuts without an S word", tool_);
      }
      plan.chip_feed = *limits.chip * *limits.flutes * plan.typical_rpm;
    }
  }

  void learn(ToolPlan& plan) {
    const auto feed = [&](std::size_t i) { return move(i).feed / speed_ratio(plan, rpm(i)); };
    const auto rate = [&](std::size_t i) { return loads_[i].section * feed(i); };
    // Spring passes can make up most of the path. They are no guide to what the tool can do.
    const double rubbing =
        0.1 * median_by(rate, [&](std::size_t i) { return machining_.steps[i].removal.volume; });
    if (rubbing <= 0) {
      return;
    }
    keep_where([&](std::size_t i) { return rate(i) > rubbing; });
    plan.learned = true;
    plan.reference_rate = median(rate);
    const double chip_feed =
        median([&](std::size_t i) { return feed(i) * chip_ratio(plan.cutter.cutter, machining_.steps[i]); });
    plan.chip_feed = chip_feed > 0 ? learned_chip_growth * chip_feed : unlimited;
  }

  const gcode::Program& program_;
  const stock::Machining& machining_;
  const std::vector<Load>& loads_;
  int tool_;
  std::vector<std::uint32_t> steps_;  // narrowed, step by step, to the typical cut
};

void limit_feed(const ToolPlan& plan, const Step& step, double programmed, double rpm, Load& load) {
  if (load.section <= 0) {
    return;
  }
  const double ratio = speed_ratio(plan, rpm);
  double matching = plan.reference_rate * ratio / load.section;
  if (std::abs(matching - programmed) < reference_band * programmed) {
    matching = programmed;
  }
  const auto narrowed = [](double feed) { return feed < 1e30 ? static_cast<float>(feed) : Load{}.chip_feed; };
  load.volume_feed = narrowed(std::min(matching, plan.removal_rate / load.section));
  if (plan.chip_feed < unlimited) {
    const double chip = chip_ratio(plan.cutter.cutter, step);
    load.chip_feed = narrowed(chip > 0 ? plan.chip_feed * ratio / chip : unlimited);
  }
}

}  // namespace

std::size_t stretch_end(const gcode::Program& program, const stock::Machining& machining, std::size_t begin) {
  const std::vector<Step>& steps = machining.steps;
  std::size_t move = steps[begin].move;
  const int tool = program.state(program.moves[move]).tool;
  const bool seen = machining.unseen[move] == stock::Unseen::no;
  for (std::size_t end = begin + 1; end < steps.size(); ++end) {
    while (move < steps[end].move) {
      const gcode::Move& next = program.moves[++move];
      if (!seen || next.kind == gcode::Motion::rapid || machining.unseen[move] != stock::Unseen::no ||
          program.state(next).tool != tool) {
        return end;
      }
    }
  }
  return steps.size();
}

Loading find_loads(const gcode::Program& program, const stock::Tools& tools,
                   const stock::Machining& machining, const LimitTable& limits, double top_feed) {
  const std::vector<Step>& steps = machining.steps;
  Loading loading{.tools = {}, .loads = std::vector<Load>(steps.size())};
  std::map<int, std::vector<std::uint32_t>> steps_by_tool;
  for (std::size_t begin = 0, end = 0; begin < steps.size(); begin = end) {
    end = stretch_end(program, machining, begin);
    if (machining.unseen[steps[begin].move] == stock::Unseen::no) {
      const int tool = program.state(program.moves[steps[begin].move]).tool;
      smooth_sections(std::span(steps).subspan(begin, end - begin),
                      window_steps * stock::step_length(*tools.find(tool), machining.grid),
                      std::span(loading.loads).subspan(begin, end - begin));
      std::vector<std::uint32_t>& own = steps_by_tool[tool];
      for (std::size_t i = begin; i < end; ++i) {
        own.push_back(static_cast<std::uint32_t>(i));
      }
    }
  }
  for (const auto& [tool, own] : steps_by_tool) {
    const ToolPlan& plan = loading.tools[tool] = Planner(program, machining, loading.loads, tool, own)
                                                     .plan(tools.cutters.at(tool), limits.of(tool), top_feed);
    for (const std::size_t i : own) {
      const gcode::Move& move = program.moves[steps[i].move];
      limit_feed(plan, steps[i], move.feed, program.state(move).spindle_speed, loading.loads[i]);
    }
  }
  return loading;
}

}  // namespace trammel::feed
