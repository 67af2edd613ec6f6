#include "feed/findings.h"

#include <algorithm>
#include <set>
#include <utility>

#include "io/error.h"
#include "io/line_list.h"

namespace trammel::feed {
namespace {

constexpr std::size_t places_shown = 10;
constexpr double overload_tolerance = 1.05;  // loads are good to a few percent

}  // namespace

void Findings::kept(int line, std::string_view reason) {
  auto found = kept_.find(reason);
  if (found == kept_.end()) {
    found = kept_.try_emplace(std::string(reason)).first;
  }
  found->second.push_back(line);
}

void Findings::extend(std::vector<Place>& places, int line, double value) {
  if (places.empty() || line < places.back().first || line > places.back().last + 1) {
    places.push_back({line, line, value});
  }
  places.back().last = std::max(places.back().last, line);
  places.back().worst = std::max(places.back().worst, value);
}

void Findings::list(std::vector<Place> places, std::string_view message, std::string_view plural) {
  std::ranges::stable_sort(places, std::greater<>(), &Place::worst);
  std::set<int> seen;  // a loop comes by its lines again
  std::erase_if(places, [&](const Place& place) { return !seen.insert(place.first).second; });
  std::vector<int> others;
  for (; places.size() > places_shown; places.pop_back()) {
    others.push_back(places.back().first);
  }
  std::ranges::sort(places, {}, &Place::first);
  for (const Place& place : places) {
    const std::string until = place.last > place.first ? fmt::format(" (to line {})", place.last) : "";
    warnings_.push_back(
        io::located({program_.name, place.first}, fmt::format(fmt::runtime(message), place.worst) + until));
  }
  if (!others.empty()) {
    warnings_.push_back(
        io::located({program_.name}, fmt::format("lesser {} at {}", plural, io::line_list(others))));
  }
}

void Findings::examine_loads(const Result& result, double chipping) {
  std::vector<Place> overloads;
  std::vector<Place> chipped;
  bool spindle_noted = false;
  for (std::size_t i = 0; i < result.machining.steps.size(); ++i) {
    const Load& load = result.loading.loads[i];
    const stock::Step& step = result.machining.steps[i];
    const gcode::Move& move = program_.moves[step.move];
    if (const double left = result.after.feeds[i] / load.allowed_feed(); left > overload_tolerance) {
      extend(overloads, move.line, left);
    }
    if (const double programmed = result.before.feeds[i] / load.volume_feed; programmed > chipping) {
      extend(chipped, move.line, programmed);
    }
    if (step.removal.depth > 0 && program_.state(move).spindle == 0 && !std::exchange(spindle_noted, true)) {
      notes_.push_back(io::located({program_.name, move.line},
                                   "the program cuts here without having started the spindle"));
    }
  }
  list(overloads, "overload: the cut is {:.2f} times the limit even at its lowest feed; take a lighter one",
       "overloads");
  list(chipped, "risk of chipping: as programmed, each tooth takes {:.1f} times the allowed volume",
       "risks of chipping");
}

void Findings::examine_setup(const Result& result) {
  std::map<int, int> unknown_tools;  // the first line of each
  bool radius_noted = false;
  for (std::size_t index = 0; index < program_.moves.size(); ++index) {
    const gcode::Move& move = program_.moves[index];
    const gcode::State& state = program_.state(move);
    const stock::Unseen reason = result.machining.unseen[index];
    if (move.kind == gcode::Motion::rapid) {
      continue;
    }
    if (reason != stock::Unseen::no) {
      kept(move.line, stock::explain(reason));
    }
    if (reason == stock::Unseen::no_cutter) {
      unknown_tools.try_emplace(state.tool, move.line);
    }
    if (state.compensation != gcode::Side::none && !std::exchange(radius_noted, true)) {
      notes_.push_back(io::located(
          {program_.name, move.line},
          fmt::format("G41/G42 is simulated with a radius of {:g} mm. If the machine's tool table "
                      "says otherwise, pass --ini.",
                      state.cutter_radius)));
    }
  }
  for (const auto& [tool, line] : unknown_tools) {
    warnings_.push_back(
        io::located({program_.name, line},
                    fmt::format("T{0} is not described: it keeps its feeds, and what it removes still counts "
                                "as stock. Add --tool {0}:SHAPE:DIAMETER.",
                                tool)));
  }
  if (result.loading.tools.empty()) {
    warnings_.push_back(
        io::located({program_.name}, "no feed move could be simulated, so nothing was rescheduled"));
  } else if (result.volume <= 0) {
    warnings_.push_back(
        io::located({program_.name},
                    "the program never touches the stock, so all of it runs at the top feed. Check --stock "
                    "and --units before you run it."));
  }
}

void Findings::examine(const Result& result, double chipping) {
  examine_setup(result);
  std::vector<Place> collisions;
  for (const stock::Collision& collision : result.machining.collisions) {
    extend(collisions, program_.moves[collision.move].line, collision.removal.depth);
  }
  list(collisions, "a rapid passes through the stock, {:.2f} mm deep", "rapids through the stock");
  examine_loads(result, chipping);
}

std::vector<std::string> Findings::notes() const {
  std::vector<std::string> all = notes_;
  for (const auto& [reason, lines] : kept_) {
    all.push_back(io::located({program_.name},
                              fmt::format("not rescheduled, because {}: {}", reason, io::line_list(lines))));
  }
  return all;
}

}  // namespace trammel::feed
