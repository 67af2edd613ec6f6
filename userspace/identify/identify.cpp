#include "identify/identify.h"

#include <algorithm>
#include <cmath>

#include "identify/fit.h"
#include "identify/outliers.h"
#include "identify/tabulate.h"
#include "io/text.h"
#include "numeric/statistics.h"

namespace trammel::identify {
namespace {

constexpr double max_strain = 0.02;  // no machine is this far out, so the files do not belong together
constexpr std::size_t max_listed = 10;

std::vector<const Reading*> not_dropped(const std::vector<Reading>& readings,
                                        const std::vector<std::string>& drop) {
  const auto matches = [](const Reading& reading, const std::string& name) {
    return io::same_letters(name, reading.feature) ||
           io::same_letters(name, reading.pose + ":" + reading.feature);
  };
  for (const std::string& name : drop) {
    if (std::none_of(readings.begin(), readings.end(),
                     [&](const Reading& reading) { return matches(reading, name); })) {
      io::fail("--drop {} matches no reading. Give FEATURE, or POSE:FEATURE.", io::excerpt(name));
    }
  }
  std::vector<const Reading*> kept;
  for (const Reading& reading : readings) {
    if (std::none_of(drop.begin(), drop.end(),
                     [&](const std::string& name) { return matches(reading, name); })) {
      kept.push_back(&reading);
    }
  }
  return kept;
}

const char* units_hint(double ratio) {
  const bool inches = std::abs(std::abs(std::log(ratio)) - std::log(io::mm_per_inch)) < 0.05;
  return inches
             ? "One file is in inches and the other in mm: write the unit in a heading, as in \"x (inch)\"."
             : "Check that the files belong together, and their units.";
}

void check_scale(const Layout& layout) {
  std::vector<double> ratios;
  for (std::size_t i = 1; i < layout.sightings.size(); ++i) {
    for (const std::size_t other : {i - 1, i / 2}) {
      const Sighting& a = layout.sightings[i];
      const Sighting& b = layout.sightings[other];
      const double certified = norm(layout.expected(a) - layout.expected(b));
      if (a.pose == b.pose && certified > 0) {
        ratios.push_back(norm(a.reading->position - b.reading->position) / certified);
      }
    }
  }
  if (const double ratio = numeric::median(ratios); !ratios.empty() && std::abs(ratio - 1) > max_strain) {
    io::fail_at(layout.file(), "distances between the readings are {:.4g} times the artifact's. {}", ratio,
                units_hint(ratio));
  }
  for (const Gauge& gauge : layout.gauges) {
    const double found = norm(layout.features[gauge.a].position - layout.features[gauge.b].position);
    if (std::abs(found / gauge.known->length - 1) > max_strain) {
      io::fail_at(gauge.known->where, "this length is {:.3f} mm, and the machine read {:.3f} mm. {}",
                  gauge.known->length, found, units_hint(found / gauge.known->length));
    }
  }
}

void check_outliers(const Fit& fit, bool keep, std::vector<std::string>& warnings) {
  std::vector<std::string> refusals;
  for (const Outlier& outlier : find_outliers(fit)) {
    (outlier.serious && !keep ? refusals : warnings).push_back(io::located(outlier.where, outlier.message));
  }
  if (refusals.size() > max_listed) {
    refusals[max_listed] = fmt::format("and {} more", refusals.size() - max_listed);
    refusals.resize(max_listed + 1);
  }
  if (!refusals.empty()) {
    throw io::Error(io::join(refusals, "\n"));
  }
}

void check_plausible(const Fit& fit) {
  const double size = norm(fit.layout.box.high - fit.layout.box.low);
  std::vector<double> misses;
  misses.reserve(fit.before.size());
  for (const Vec3& residual : fit.before) {
    misses.push_back(norm(residual));
  }
  if (numeric::rms(misses) > max_strain * size / 2 || fit.noise > 0.5) {
    io::fail_at(
        fit.layout.file(),
        "the readings lie {:.2f} mm rms from the artifact's shape, which no machine's errors explain. "
        "Look for mixed-up names or poses, and for an axis that is mirrored.",
        numeric::rms(misses));
  }
}

std::vector<std::string> cautions(const Fit& fit, const Artifact& artifact) {
  std::vector<std::string> texts;
  const auto& sightings = fit.layout.sightings;
  const bool temperatures = std::any_of(sightings.begin(), sightings.end(),
                                        [](const Sighting& s) { return s.reading->temperature.has_value(); });
  if (temperatures && artifact.expansion == 0) {
    texts.emplace_back(
        "the artifact's temperature is given but its expansion is not, so its size is taken as certified. "
        "Pass --expansion.");
  } else if (!temperatures && artifact.expansion != 0) {
    texts.emplace_back(
        "the artifact's expansion is given but its temperature is not, so its size is taken as certified. "
        "Pass --temperature.");
  }
  if (fit.equations.freedom < fit.posterior.parameters + 10) {
    texts.emplace_back(
        "the readings are too few to check each other: a bad one would go unnoticed. Probe more features or "
        "poses.");
  }
  if (!fit.visible.confounded.empty()) {
    texts.push_back(
        fmt::format("these readings cannot tell {} from other terms, so the table holds only near them. "
                    "Add poses that are turned, tilted or raised.",
                    term_list(fit.visible.confounded)));
  }
  return texts;
}

}  // namespace

Identification identify(const std::vector<Reading>& readings, const Artifact& artifact,
                        const Options& options) {
  const Layout layout = lay_out(not_dropped(readings, options.drop), artifact);
  check_scale(layout);
  const Fit fit = fit_machine(layout, options.chain ? *options.chain : likeliest_chain(layout));

  Identification result;
  result.warnings = cautions(fit, artifact);
  check_outliers(fit, options.keep_outliers, result.warnings);
  check_plausible(fit);
  Tabulated table = tabulate(fit);
  result.model = std::move(table.model);
  result.uncertainty = table.length_uncertainty;
  for (std::size_t i = 0; i < layout.sightings.size(); ++i) {
    result.residuals.push_back({*layout.sightings[i].reading, fit.before[i], fit.after[i]});
  }
  result.artifact = fit.layout.features;
  result.poses = layout.poses.size();
  result.noise = fit.noise;
  result.effective_parameters = fit.posterior.parameters;
  result.unseen = fit.visible.unseen;
  result.confounded = fit.visible.confounded;
  return result;
}

std::vector<rt::Term> unseen_terms(const std::vector<Reading>& planned, const Artifact& artifact,
                                   const Options& options) {
  Visibility visible = visibility(lay_out(not_dropped(planned, options.drop), artifact),
                                  options.chain.value_or(rt::Geometry{}.chain));
  visible.unseen.insert(visible.unseen.end(), visible.confounded.begin(), visible.confounded.end());
  std::sort(visible.unseen.begin(), visible.unseen.end());
  return visible.unseen;
}

std::vector<std::string> term_names(const std::vector<rt::Term>& terms) {
  std::vector<std::string> names;
  names.reserve(terms.size());
  for (const rt::Term term : terms) {
    names.emplace_back(rt::term_name(term));
  }
  return names;
}

std::string term_list(const std::vector<rt::Term>& terms) { return io::join(term_names(terms), ", "); }

}  // namespace trammel::identify
