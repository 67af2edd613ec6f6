#include "cli/probing_options.h"

#include <algorithm>
#include <cmath>

#include "io/ini.h"
#include "io/text.h"
#include "machine/controller.h"

namespace trammel::cli {
namespace {

constexpr double cautious_traverse = 1200;  // mm/min: stops within 2 mm at 100 mm/s²
constexpr double stopping_distance = 2;     // mm, which any touch probe's stylus can give

double stoppable_feed(const machine::Status& status) {
  const io::Ini ini = io::Ini::read(status.ini);
  std::optional<double> weakest;
  for (const char* section : {"AXIS_X", "AXIS_Y", "AXIS_Z"}) {
    if (const std::optional<double> acceleration = ini.number(section, "MAX_ACCELERATION")) {
      weakest = std::min(weakest.value_or(*acceleration), *acceleration);
    }
  }
  constexpr double greatest = 12'000;
  return weakest ? std::min(greatest,
                            std::floor(60 * std::sqrt(2 * *weakest * status.mm_per_unit * stopping_distance)))
                 : cautious_traverse;
}

}  // namespace

void ProbingOptions::declare(Options& options) {
  options.add("--traverse-feed", traverse_feed_, "For positioning; by default one that stops within 2 mm")
      .length()
      .positive();
  options.add("--fast-feed", settings_.fast_feed, "For the first touch; 0 leaves it out").length();
  options.add("--slow-feed", settings_.slow_feed, "For the touches that are recorded").length().positive();
  options.add("--back-off", settings_.back_off, "Between touches at one place").length().positive();
  options.add("--repeats", settings_.repeats, "Slow touches at each place").between(1, 100);
  options.add("--retries", settings_.retries, "After a false trip").between(0, 100);
}

cycles::Settings ProbingOptions::settings(const machine::Status* status) const {
  cycles::Settings settings = settings_;
  settings.traverse_feed = traverse_feed_      ? *traverse_feed_
                           : status != nullptr ? stoppable_feed(*status)
                                               : cautious_traverse;
  cycles::validate(settings);
  return settings;
}

void declare_stylus(Options& options, double& ball, bool& zero_at_tip) {
  options.add("--ball", ball, "Effective diameter of the stylus ball").required().length().between(0.1, 25);
  options.add("--zero-at-tip", zero_at_tip, "The probe's length reaches the ball's tip, not its centre");
}

void warn_of_partial_corrections(machine::Controller& controller, const Context& context) {
  const std::vector<machine::Message> messages = controller.take_messages();
  if (const auto found = std::ranges::find_if(messages, &machine::Message::is_partial_correction);
      found != messages.end()) {
    context.warn(std::string(io::trim(found->text)));
  }
}

}  // namespace trammel::cli
