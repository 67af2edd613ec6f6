#include "turning/evaluate.h"

#include <algorithm>
#include <span>

#include "io/error.h"
#include "numeric/statistics.h"

namespace trammel::turning {
namespace {

using Samples = std::span<const rt::GaugeSample>;

constexpr double in_place = 0.02;    // a sample this near to a stop was made there
constexpr double longest_blank = 3;  // of a span without a sample
constexpr double gain_tolerance = 0.1;

// Where the ball's centre truly was, but for the zero.
struct Contact {
  Point centre;
  bool touching = true;
};

class Evaluation {
 public:
  explicit Evaluation(const ScanPlan& plan) : plan_(plan) {
    result_.scan.inside = plan.side.inside;
    result_.scan.allowance = plan.settings.allowance;
  }

  // The gauge is taken to be off along its plunger, by what the known diameter shows.
  void zero(Point centre) {
    if (plan_.zeroed) {
      const Span& reference = plan_.reference;
      const Point axis = plan_.settings.gauge.axis();
      shift_ = axis * -(height_above(reference, centre) / dot(reference.normal, axis));
      result_.zero_shift = 2 * plan_.side.radius(shift_.h);
    }
  }

  // Near an end of the part the ball rides on the edge, so readings next to open air are left out too.
  void add(const Span& span, std::vector<Contact> contacts) {
    const ScanSettings& settings = plan_.settings;
    const double ride = std::sqrt(settings.gauge.ball * settings.preload) + 0.2;
    const double margin = std::max(ride, settings.mode == ScanMode::continuous ? 0 : 1.01 * settings.spacing);
    for (int end = 0; end < 2; ++end) {
      drop_ride_at_back(span, contacts, ride);
      std::ranges::reverse(contacts);
    }
    std::vector<double> air;
    for (const Contact& contact : contacts) {
      if (!contact.touching) {
        air.push_back(contact.centre.z);
      }
    }
    std::ranges::sort(air);
    for (const Contact& contact : contacts) {
      const auto next = std::ranges::lower_bound(air, contact.centre.z - margin);
      if (next == air.end() || *next > contact.centre.z + margin) {
        result_.scan.points.push_back(error_at(span, contact.centre + shift_));
      }
    }
    if (!air.empty()) {
      result_.notes.push_back(
          fmt::format("nothing was touched at places from Z{:.1f} to Z{:.1f} mm; they are left out",
                      air.back(), air.front()));
    }
  }

  Measured finish() {
    if (result_.scan.points.empty()) {
      io::fail("the gauge touched nothing along the profile. Check its tool offset, and the allowance.");
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] double height_above(const Span& span, Point centre) const {
    return dot(centre - span.from, span.normal) - plan_.settings.gauge.ball / 2;
  }

  // A span may end over an edge without getting as far as open air. The ball then sinks as no surface does.
  void drop_ride_at_back(const Span& span, std::vector<Contact>& contacts, double ride) const {
    constexpr double sunk = 0.004;
    if (contacts.empty() || !contacts.back().touching) {
      return;
    }
    const Point end = contacts.back().centre;
    const auto inner = std::find_if(contacts.rbegin(), contacts.rend(), [&](const Contact& contact) {
      return length(contact.centre - end) > ride;
    });
    const double depth = inner == contacts.rend() ? 0 : dot(inner->centre - end, span.normal);
    if (depth > sunk) {
      const double over = std::min(std::sqrt(plan_.settings.gauge.ball * depth) + 0.1, ride);
      std::erase_if(contacts, [&](const Contact& contact) { return length(contact.centre - end) < over; });
    }
  }

  // On a cone the ball touches to one side of its centre. An allowance along the normal shifts the place
  // that the finishing pass will cut in the same way.
  [[nodiscard]] ErrorPoint error_at(const Span& span, Point centre) const {
    const ScanSettings& settings = plan_.settings;
    const double depth = settings.gauge.ball / 2 + (settings.allowance_along_x ? 0 : settings.allowance);
    return {centre.z - span.normal.z * depth,
            2 * plan_.side.radius(height_above(span, centre) / span.normal.h)};
  }

  const ScanPlan& plan_;
  Point shift_;
  Measured result_;
};

// Walks through the samples as the program went through the plan.
class GaugeTrace {
 public:
  GaugeTrace(const ScanPlan& plan, Samples samples) : plan_(plan), rest_of_scan_(samples) {}

  // Two depths show whether the gauge follows the machine, in size and in sign.
  Contact reference() {
    const std::vector<double> depths = reference_depths(plan_.settings);
    std::vector<rt::GaugeSample> stops;
    stops.reserve(depths.size());
    for (const double depth : depths) {
      stops.push_back(stop_at(ball_at(plan_, plan_.reference, plan_.reference.from, -depth)));
    }
    at_rest_ = stops[0].reading;
    const double pressed = dot(place(stops[1]) - place(stops[2]), plan_.settings.gauge.axis());
    const double gain = (stops[2].reading - stops[1].reading) / pressed;
    if (!(std::abs(gain - 1) <= gain_tolerance)) {
      io::fail(
          "at Z{:.3f} mm the gauge was pressed in by a further {:.4f} mm, and its reading rose by {:.4f} mm. "
          "{}",
          plan_.reference.from.z, pressed, gain * pressed,
          std::abs(gain) < 0.01 ? "It touches nothing there: check its tool offset, and the allowance."
                                : "Check gaugescan's scale, and the gauge's range and tool offset.");
    }
    // The way out of the reference may cross a span.
    const auto left = std::ranges::find_if(rest_of_scan_, [&](const rt::GaugeSample& sample) {
      return length(place(sample) - place(stops[2])) > plan_.settings.preload;
    });
    rest_of_scan_ = Samples(left, rest_of_scan_.end());
    return contact(stops[2]);
  }

  std::vector<Contact> stops(const Span& span) {
    std::vector<Contact> contacts;
    for (const Point surface : stops_on(plan_, span)) {
      contacts.push_back(contact(stop_at(ball_at(plan_, span, surface, -plan_.settings.preload))));
    }
    return contacts;
  }

  std::vector<Contact> sweep(const Span& span) {
    const Point start = ball_at(plan_, span, span.from, -plan_.settings.preload);
    const Point along = unit(span.to - span.from);
    const Point axis = plan_.settings.gauge.axis();
    const double end = length(span.to - span.from);
    std::vector<Contact> contacts;
    double reached = 0;
    const auto advance = [&](double to) {
      if (to - reached > longest_blank) {
        io::fail(
            "the scan has no reading from Z{:.1f} to Z{:.1f} mm. If it ran to its end, the gauge is too "
            "slow for the feed: plan it with --mode stops.",
            span.from.z + along.z * reached, span.from.z + along.z * to);
      }
      reached = std::max(reached, to);
    };
    for (const rt::GaugeSample& sample : rest_of_scan_) {
      const Point offset = place(sample) - start;
      const double travelled = cross(offset, axis) / cross(along, axis);
      const double lifted = cross(along, offset) / cross(along, axis);
      if (travelled > in_place && travelled < end - in_place &&
          std::abs(lifted) < plan_.settings.preload / 4) {
        require_valid(sample);
        advance(travelled);
        contacts.push_back(contact(sample));
      }
    }
    advance(end);
    return contacts;
  }

 private:
  [[nodiscard]] Point place(const rt::GaugeSample& sample) const { return plan_.side.point(sample.position); }

  static void require_valid(const rt::GaugeSample& sample) {
    if (!sample.valid) {
      io::fail("the gauge gave no valid reading at Z{:.3f} mm, so the scan is void", sample.position.z);
    }
  }

  [[nodiscard]] Contact contact(const rt::GaugeSample& sample) const {
    const double pressed = sample.reading - at_rest_;
    return {place(sample) + plan_.settings.gauge.axis() * pressed, pressed > plan_.settings.preload / 10};
  }

  // The later half of the stay, when the gauge has settled.
  rt::GaugeSample stop_at(Point where) {
    const double within = std::min(in_place, plan_.settings.preload / 8);
    const auto there = [&](const rt::GaugeSample& sample) { return length(place(sample) - where) < within; };
    const auto first = std::ranges::find_if(rest_of_scan_, there);
    const auto last = std::find_if_not(first, rest_of_scan_.end(), there);
    if (first == last) {
      io::fail(
          "the scan has no reading from the stop at Z{:.3f} mm. If it ran to its end, plan it with a longer "
          "--dwell.",
          where.z);
    }
    std::vector<double> readings;
    for (const rt::GaugeSample& sample : Samples(first + (last - first) / 2, last)) {
      require_valid(sample);
      readings.push_back(sample.reading);
    }
    const Vec3 position = (first + (last - first) / 2)->position;
    rest_of_scan_ = Samples(last, rest_of_scan_.end());
    return {position, numeric::median(readings), true};
  }

  const ScanPlan& plan_;
  Samples rest_of_scan_;
  double at_rest_ = 0;
};

}  // namespace

Measured evaluate_scan(const ScanPlan& plan, const std::vector<rt::GaugeSample>& samples) {
  GaugeTrace trace(plan, samples);
  Evaluation evaluation(plan);
  evaluation.zero(trace.reference().centre);
  for (const Span& span : plan.spans) {
    evaluation.add(span, plan.settings.mode == ScanMode::continuous ? trace.sweep(span) : trace.stops(span));
  }
  return evaluation.finish();
}

Measured evaluate_touches(const ScanPlan& plan, const cycles::Log& log) {
  const auto centre = [&](const cycles::Hits& hits) { return plan.side.point(cycles::mean(hits).work); };
  Evaluation evaluation(plan);
  evaluation.zero(centre(log.stations.at(0).at(0)));
  for (std::size_t i = 0; i < plan.spans.size(); ++i) {
    const Span& span = plan.spans[i];
    const std::vector<Point> stops = stops_on(plan, span);
    std::vector<Contact> contacts;
    for (std::size_t k = 0; k < stops.size(); ++k) {
      const cycles::Hits& hits = log.stations.at(i + 1).at(k);
      contacts.push_back({hits.empty() ? ball_at(plan, span, stops[k], 0) : centre(hits), !hits.empty()});
    }
    evaluation.add(span, contacts);
  }
  return evaluation.finish();
}

}  // namespace trammel::turning
