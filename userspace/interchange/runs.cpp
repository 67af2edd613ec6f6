#include "interchange/runs.h"

#include <algorithm>
#include <cmath>

#include "io/error.h"
#include "numeric/statistics.h"

namespace trammel::interchange {

void RunsBuilder::add(double position, bool forward, double deviation) {
  loose_.push_back({position});
  (forward ? loose_.back().forward : loose_.back().reverse).push_back(deviation);
}

Runs RunsBuilder::finish(const std::string& name) {
  constexpr double same_target = 1e-6;
  std::ranges::stable_sort(loose_, {}, &Target::position);
  Runs runs;
  for (const Target& one : loose_) {
    if (runs.empty() || one.position - runs.back().position > same_target) {
      runs.push_back({one.position});
    }
    Target& target = runs.back();
    target.forward.insert(target.forward.end(), one.forward.begin(), one.forward.end());
    target.reverse.insert(target.reverse.end(), one.reverse.begin(), one.reverse.end());
  }
  if (runs.empty()) {
    io::fail_at({name}, "there are no deviations");
  }
  for (const auto direction : {&Target::forward, &Target::reverse}) {
    const auto lacks = [&](const Target& target) { return (target.*direction).empty(); };
    if (const auto odd = std::ranges::find_if(runs, lacks);
        odd != runs.end() && !std::ranges::all_of(runs, lacks)) {
      io::fail_at({name},
                  "target {:g} mm has no run in the {} direction, and others have. Add it, or remove the "
                  "target.",
                  odd->position, direction == &Target::forward ? '+' : '-');
    }
  }
  return runs;
}

Runs parse_runs(std::string_view text, const std::string& name, const ReadOptions& options) {
  return is_rtl(text) ? parse_rtl(text, name, options) : parse_runs_csv(text, name, options);
}

model::Curve curve_of(const Runs& runs) {
  model::Curve curve;
  curve.source = model::Source::Imported;
  bool repeated = true;
  for (const Target& target : runs) {
    const std::vector<double>& first = target.forward.empty() ? target.reverse : target.forward;
    const std::vector<double>& second = target.reverse.empty() ? first : target.reverse;
    curve.positions.push_back(target.position);
    curve.values.push_back(numeric::mean(first));
    if (&second != &first) {
      curve.reverse.push_back(numeric::mean(second));
    }
    const auto of_mean = [](const std::vector<double>& values) {
      return numeric::sample_deviation(values) / std::sqrt(static_cast<double>(values.size()));
    };
    curve.uncertainty.push_back(std::max(of_mean(first), of_mean(second)));
    repeated = repeated && first.size() > 1 && second.size() > 1;
  }
  if (!repeated) {
    curve.uncertainty.clear();
  }
  return curve;
}

}  // namespace trammel::interchange
