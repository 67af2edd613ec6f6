#include "probe/fit.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "io/error.h"
#include "io/text.h"
#include "io/units.h"
#include "numeric/statistics.h"
#include "probe/geometry.h"
#include "probe/regression.h"
#include "probe/screening.h"
#include "report/page.h"

namespace trammel::probe {
namespace {

constexpr std::size_t fewest_touches = 12;
constexpr double least_foreign_form = 0.0006;  // mm

// What the touches vary besides their direction, and so what more the fit can learn.
class Conditions {
 public:
  explicit Conditions(const Touches& touches) {
    const auto [slowest, fastest] = std::ranges::minmax(touches.all, {}, &Touch::feed);
    feeds_vary_ = fastest.feed > 1.2 * slowest.feed;
    fast_from_ = std::sqrt(slowest.feed * fastest.feed);
    std::vector<double> slow_feeds;
    std::complex<double> heading;
    for (const Touch& touch : touches.all) {
      heading += std::polar(1.0, touch.angle);
      if (!is_fast(touch)) {
        slow_feeds.push_back(touch.feed);
      }
    }
    feed_ = numeric::median(slow_feeds);
    feed_span_ = fastest.feed - slowest.feed;
    angles_vary_ = std::abs(heading) < 0.9 * static_cast<double>(touches.all.size());
  }

  [[nodiscard]] std::vector<Sample> samples(const Touches& touches, const Contacts& contacts) const {
    std::vector<Sample> samples;
    for (std::size_t i = 0; i < touches.all.size(); ++i) {
      const Touch& touch = touches.all[i];
      Sample sample{rotated(touch.direction, {0, 0, 1}, -touch.angle), contacts.depths[i], is_fast(touch)};
      if (feeds_vary_) {
        sample.others.push_back((touch.feed - feed_) / feed_span_);
      }
      // The ball's offset turns with the spindle, and that of the gauge does not.
      if (angles_vary_) {
        sample.others.insert(sample.others.end(), {-sample.direction.x, -sample.direction.y,
                                                   touch.direction.x, touch.direction.y});
      }
      samples.push_back(std::move(sample));
    }
    return samples;
  }

  void interpret(const Regression& regression, const FitOptions& options, Fit& fit) const {
    fit.edge = {.map = regression.map, .feed = feed_, .servo_period = options.servo_period};
    std::size_t at = 0;
    if (feeds_vary_) {
      const double lag = regression.others[at] / (feed_span_ / 60);
      fit.edge.delay = (options.release ? -lag : lag) - options.servo_period / 2;
      fit.delay_deviation = regression.other_deviations[at++] / (feed_span_ / 60);
    }
    if (angles_vary_) {
      fit.edge.eccentricity = {regression.others[at], regression.others[at + 1], 0};
      fit.centre += Vec3{regression.others[at + 2], regression.others[at + 3], 0};
    }
  }

 private:
  [[nodiscard]] bool is_fast(const Touch& touch) const { return feeds_vary_ && touch.feed > fast_from_; }

  bool feeds_vary_ = false;
  bool angles_vary_ = false;
  double feed_ = 0;
  double fast_from_ = 0;
  double feed_span_ = 0;
};

std::string stray_words(const Touch& touch, const Stray& stray, double noise) {
  return fmt::format("the touch at {} tripped {} {}, where the others scatter by {}",
                     direction_words(touch.direction), report::microns(std::abs(stray.excess)),
                     stray.excess < 0 ? "early" : "late", report::microns(noise));
}

// A patch of dirt is met more than once; a lone stray is a speck that has gone, or a false trip.
bool strays_are_lone(const Touches& touches, const std::vector<Stray>& strays) {
  const double near = std::cos(20 * io::radians_per_degree);
  if (strays.size() > 1 + touches.all.size() / 50) {
    return false;
  }
  return std::ranges::all_of(strays, [&](const Stray& stray) {
    return std::ranges::count_if(strays, [&](const Stray& other) {
             return dot(touches.all[stray.sample].direction, touches.all[other.sample].direction) > near;
           }) == 1;
  });
}

[[noreturn]] void refuse_strays(const Touches& touches, const Screening& screening, const char* gauge) {
  constexpr std::size_t listed = 8;
  const Stray& worst = screening.strays.front();
  std::vector<std::string> lines;
  for (std::size_t i = 1; i < std::min(screening.strays.size(), listed + 1); ++i) {
    lines.push_back(std::to_string(touches.all[screening.strays[i].sample].line));
  }
  const std::string more =
      lines.empty() ? ""
                    : fmt::format(", and {} more stray (line {}{})", screening.strays.size() - 1,
                                  io::join(lines, ", "), screening.strays.size() > listed + 1 ? ", ..." : "");
  const std::string cause =
      worst.excess < 0 ? fmt::format("The {} or the stylus ball is dirty there: clean both", gauge)
                       : fmt::format("The stylus is loose, or the {} is dented or dirty: check both", gauge);
  io::fail_at({touches.name, touches.all[worst.sample].line}, "{}{}. {}, and probe again.",
              stray_words(touches.all[worst.sample], worst, screening.noise), more, cause);
}

const char* name_of(const Gauge& gauge) { return gauge.kind == Gauge::Kind::ring ? "ring" : "sphere"; }

Touches without_strays(const Touches& touches, const Screening& screening, const FitOptions& options,
                       std::vector<std::string>& warnings) {
  const char* gauge = name_of(options.gauge);
  // A trip is seen once a servo period, and that lag need not be random from touch to touch.
  const double longest_lag = std::ranges::max(touches.all, {}, &Touch::feed).feed / 60 * options.servo_period;
  if (screening.slip && screening.slip->distance > longest_lag) {
    io::fail_at(
        {touches.name, touches.all[screening.slip->sample].line},
        "from about this touch on, all lie {} to one side. The stylus or the {} is loose: tighten and clean "
        "both, and probe again.",
        report::microns(screening.slip->distance), gauge);
  }
  if (!screening.strays.empty() && !(options.drop_strays && strays_are_lone(touches, screening.strays))) {
    refuse_strays(touches, screening, gauge);
  }
  Touches sound{touches.name};
  for (std::size_t i = 0; i < touches.all.size(); ++i) {
    const auto stray = std::ranges::find(screening.strays, i, &Stray::sample);
    if (stray == screening.strays.end()) {
      sound.all.push_back(touches.all[i]);
    } else {
      warnings.push_back(
          io::located({touches.name, touches.all[i].line},
                      fmt::format("{}. It is left out. The {} may be dirty there.",
                                  stray_words(touches.all[i], *stray, screening.noise), gauge)));
    }
  }
  return sound;
}

void add_doubts(const Regression& regression, Fit& fit) {
  constexpr double usual_scatter = 0.001;
  constexpr double useful_delay_deviation = 0.0005;
  std::vector<double> azimuths;
  for (const FittedTouch& touch : fit.touches) {
    if (rt::tilt_of(touch.direction) > fit.edge.map.highest_tilt / 2) {
      azimuths.push_back(azimuth_of(touch.direction));
    }
  }
  std::ranges::sort(azimuths);
  double gap = azimuths.front() + 2 * std::numbers::pi - azimuths.back();
  for (std::size_t i = 1; i < azimuths.size(); ++i) {
    gap = std::max(gap, azimuths[i] - azimuths[i - 1]);
  }
  if ((regression.meridians > 0 && regression.meridians < 7) || gap > 50 * io::radians_per_degree) {
    fit.warnings.push_back(
        fmt::format("the touches leave gaps of up to {:.0f}° in azimuth, in which the map is a guess",
                    gap / io::radians_per_degree));
  } else if (regression.meridians > 0 && regression.meridians % 3 == 0) {
    fit.warnings.push_back(
        fmt::format("{} meridians meet all three lobes at the same {} places, and cusps between those are a "
                    "guess. Take more, or a number that 3 does not divide",
                    regression.meridians, regression.meridians / 3));
  }
  if (fit.edge.map.highest_tilt < 70 * io::radians_per_degree) {
    fit.warnings.push_back(
        fmt::format("no touch is tilted by more than {:.0f}°, so for walls and bores the map is a guess",
                    fit.edge.map.highest_tilt / io::radians_per_degree));
  }
  if (fit.scatter > usual_scatter) {
    fit.warnings.push_back(
        fmt::format("the touches scatter by {}, which no map removes. Check that the stylus is not loose",
                    report::microns(fit.scatter)));
  }
  if (fit.delay_deviation > useful_delay_deviation) {
    fit.warnings.push_back(
        fmt::format("the delay is known only to ±{:.1f} ms. Touch the same places at feeds further apart",
                    fit.delay_deviation * 1000));
  }
}

}  // namespace

Fit fit_map(const Touches& touches, const FitOptions& options) {
  if (touches.all.size() < fewest_touches) {
    io::fail_at({touches.name}, "a map needs at least {} touches, and there are {}", fewest_touches,
                touches.all.size());
  }
  if (options.gauge.contact_radius() <= 0) {
    io::fail("a {:g} mm ball does not fit into a {:g} mm ring", options.gauge.ball, options.gauge.diameter);
  }
  Touches inward = touches;
  for (Touch& touch : inward.all) {
    touch.direction *= options.release ? -1 : 1;
  }
  Fit fit;
  const Contacts all = find_contacts(inward, options.gauge);
  const Screening screening = screen(Conditions(inward).samples(inward, all), all.normals);
  const Touches sound = without_strays(inward, screening, options, fit.warnings);
  const Contacts contacts = find_contacts(sound, options.gauge);
  const Conditions conditions(sound);
  const std::vector<Sample> samples = conditions.samples(sound, contacts);
  const Regression regression = regress(samples, Richness::full);
  if (regression.noise > options.max_scatter) {
    io::fail_at(
        {touches.name},
        "the touches scatter by {} in no pattern, and the limit is {}. The stylus is loose or the gauge "
        "dirty: tighten and clean them, and probe again. If the probe is no better, raise --max-scatter.",
        report::microns(regression.noise), report::microns(options.max_scatter));
  }
  fit.centre = contacts.centre;
  fit.scatter = regression.noise;
  fit.freedom = regression.freedom;
  conditions.interpret(regression, options, fit);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Vec3& direction = samples[i].direction;
    fit.touches.push_back({direction, samples[i].fast,
                           pretravel(fit.edge, direction, fit.edge.feed) + regression.residuals[i],
                           contacts.form[i], regression.residuals[i] / (1 - regression.leverages[i])});
  }
  add_doubts(regression, fit);
  // A wide film is smooth enough to pass for lobing, and so is backlash, which the map should take up.
  if (screening.noise > std::max(2 * fit.scatter, least_foreign_form)) {
    fit.warnings.push_back(fmt::format(
        "{} rms of the map has a form that no three-point seat gives. The {} may be dirty near {}, or the "
        "axes have backlash",
        report::microns(screening.noise), name_of(options.gauge),
        direction_words(inward.all[screening.earliest].direction)));
  }
  return fit;
}

std::vector<double> errors_of(const Fit& fit, double FittedTouch::*kind) {
  std::vector<double> errors;
  for (const FittedTouch& touch : fit.touches) {
    if (!touch.fast) {
      errors.push_back(touch.*kind);
    }
  }
  return errors;
}

std::vector<double> level_pretravel(const EdgeModel& edge) {
  std::vector<double> values(360);
  for (std::size_t degree = 0; degree < values.size(); ++degree) {
    const double azimuth = static_cast<double>(degree) * io::radians_per_degree;
    values[degree] = pretravel(edge, rt::direction_at(std::numbers::pi / 2, azimuth), edge.feed);
  }
  return values;
}

}  // namespace trammel::probe
