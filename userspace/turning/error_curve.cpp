#include "turning/error_curve.h"

#include <algorithm>
#include <complex>
#include <numbers>

#include "numeric/statistics.h"
#include "turning/smoother.h"

namespace trammel::turning {
namespace {

using Points = std::vector<ErrorPoint>;

constexpr std::size_t fewest_to_filter = 8;
constexpr double most_points = 3000;
constexpr double most_knots = 200;
constexpr std::size_t most_steps = 40;
constexpr std::size_t most_waves = 3;
constexpr double smallest_chip = 0.003;
// A scan stops this far short of an edge, so its slope is followed as far.
constexpr double reach_past_end = 1.5;

// Points that crowd together become their median.
Points thinned(const Points& points) {
  const double width = std::max((points.back().z - points.front().z) / most_points, same_place);
  Points result;
  for (auto first = points.begin(); first != points.end();) {
    std::vector<double> errors;
    double z = 0;
    for (const double start = first->z; first != points.end() && first->z - start < width; ++first) {
      errors.push_back(first->error);
      z += first->z;
    }
    result.push_back({z / static_cast<double>(errors.size()), numeric::median(errors)});
  }
  return result;
}

// Only a step with measurements on both sides can be fitted.
std::vector<Interval> usable_steps(std::vector<Interval> steps, const Points& points) {
  std::erase_if(steps, [&](const Interval& step) {
    return step.low < points[1].z || step.high > points[points.size() - 2].z;
  });
  std::ranges::sort(steps, {}, &Interval::low);
  if (steps.size() > most_steps) {
    steps.clear();  // a contour of many short moves, not a stepped shaft
  }
  return steps;
}

// Against a running median, which a chip cannot pull towards itself as it would a fit.
std::vector<double> residuals_from_median(const Points& points, const std::vector<Interval>& steps,
                                          double window) {
  std::vector<std::size_t> section;
  for (const ErrorPoint& point : points) {
    const auto behind = [&](const Interval& step) { return step.low + step.high < 2 * point.z; };
    section.push_back(static_cast<std::size_t>(std::ranges::count_if(steps, behind)));
  }
  const auto half = static_cast<std::size_t>(std::clamp(window / 2 / typical_spacing(points), 2.0, 400.0));
  std::vector<double> residuals;
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::vector<double> near;
    for (std::size_t k = i - std::min(i, half); k < std::min(points.size(), i + half + 1); ++k) {
      if (section[k] == section[i]) {
        near.push_back(points[k].error);
      }
    }
    residuals.push_back(points[i].error - numeric::median(std::move(near)));
  }
  return residuals;
}

class ScanFilter {
 public:
  ScanFilter(Points points, std::vector<Interval> steps, double cutoff)
      : all_(std::move(points)),
        extent_(all_.back().z - all_.front().z),
        cutoff_(cutoff),
        shape_{{all_.front().z, all_.back().z},
               std::max(cutoff / 6, extent_ / most_knots),
               usable_steps(std::move(steps), all_)} {}

  ErrorCurve run() {
    // In a sparse scan, the error itself changes by more than a small chip from point to point.
    const double spacing = typical_spacing(all_);
    drop_chips(residuals_from_median(all_, shape_.steps, 0.75 * cutoff_), smallest_chip * (1 + spacing));
    while (shape_.frequencies.size() < most_waves && add_wave()) {
    }
    for (int round = 0; round < 3; ++round) {
      const Smoother fit = best_fit();
      std::vector<double> residuals;
      for (const ErrorPoint& point : all_) {
        residuals.push_back(fit.residual(point));
      }
      drop_chips(residuals, smallest_chip);
    }
    const Smoother fit = best_fit();
    std::vector<double> rest;
    for (const ErrorPoint& point : kept_) {
      rest.push_back(point.error - fit.trend(point.z));
    }
    return {knots_of(fit), chips_, std::numbers::sqrt2 * numeric::rms(rest)};
  }

 private:
  void drop_chips(const std::vector<double>& residuals, double smallest) {
    const double limit = std::max(smallest, 4 * numeric::robust_deviation(residuals));
    kept_.clear();
    chips_.clear();
    for (std::size_t i = 0; i < all_.size(); ++i) {
      (std::abs(residuals[i]) > limit ? chips_ : kept_).push_back(all_[i]);
    }
    if (kept_.size() < all_.size() / 2) {
      kept_ = all_;
      chips_.clear();
    }
  }

  // Smoothing alone leaves part of a ripple at the ends of the scan. Fitting the wave does not.
  bool add_wave() {
    const double longest = std::min(1.25 * cutoff_, extent_ / 4);
    const double stiff = std::max(cutoff_, 1.75 * longest);
    const Smoother without(shape_, kept_, stiff);
    const double step = 1 / (4 * extent_);
    const double highest = std::min({0.5 / typical_spacing(kept_), 30 / cutoff_, 2000 * step});
    if (kept_.size() < 3 * fewest_to_filter || highest <= 1 / longest) {
      return false;
    }
    const double peak = strongest_frequency(without, {1 / longest, highest}, step);
    SmootherShape shape = shape_;
    shape.frequencies.push_back(peak);
    const double gain = without.cost() / Smoother(shape, kept_, stiff).cost();
    if (gain < 1.2 || static_cast<double>(kept_.size()) * std::log(gain) < 25) {
      return false;
    }
    shape_ = shape;
    return true;
  }

  // The wave's changing amplitude takes up what a grid this fine misses of its frequency.
  [[nodiscard]] double strongest_frequency(const Smoother& fit, Interval range, double step) const {
    Points residuals = kept_;
    for (ErrorPoint& point : residuals) {
      point.error = fit.residual(point);
    }
    const auto search = [&](Interval within, double by) {
      double best = within.low;
      double most = 0;
      for (int i = 0; within.low + i * by <= within.high; ++i) {
        const double frequency = within.low + i * by;
        std::complex<double> sum;
        for (const ErrorPoint& point : residuals) {
          sum += point.error * std::polar(1.0, 2 * std::numbers::pi * frequency * point.z);
        }
        best = std::norm(sum) > most ? frequency : best;
        most = std::max(most, std::norm(sum));
      }
      return best;
    };
    const double coarse = search(range, step);
    return search({coarse - step, coarse + step}, step / 16);
  }

  // Neighbouring points share the same bump, so at most one a millimetre counts as evidence.
  [[nodiscard]] Smoother best_fit() const {
    const double independent = std::min(static_cast<double>(kept_.size()), std::max(extent_, 16.0));
    Smoother best(shape_, kept_, cutoff_);
    for (const double factor : {1.4, 2.0, 2.8, 4.0, 5.6, 8.0, 11.0}) {
      Smoother fit(shape_, kept_, cutoff_ * factor);
      if (fit.implausibility(independent) < best.implausibility(independent)) {
        best = std::move(fit);
      }
    }
    return best;
  }

  // A long gap gets no knots, and so is bridged by a straight line.
  [[nodiscard]] Points knots_of(const Smoother& fit) const {
    const double long_gap = std::max(cutoff_ / 2, 3 * typical_spacing(kept_));
    const double spacing = shape_.knot_spacing / 8;
    std::vector<double> places{kept_.front().z};
    for (std::size_t i = 1; i < kept_.size(); ++i) {
      const double from = kept_[i - 1].z;
      const double gap = kept_[i].z - from;
      const int parts = gap > long_gap ? 1 : static_cast<int>(std::ceil(gap / spacing));
      for (int k = 1; k <= parts; ++k) {
        places.push_back(from + gap * k / parts);
      }
      for (const Interval& step : shape_.steps) {
        if (gap <= long_gap && step.low >= from && step.low < kept_[i].z) {
          places.insert(places.end(), {step.low, step.high + same_place});
        }
      }
    }
    std::ranges::sort(places);
    Points knots;
    for (const double z : places) {
      knots.push_back({z, fit.trend(z)});
    }
    const auto beyond = [&](const ErrorPoint& end, double outwards) {
      const double inner = fit.trend(end.z - outwards * reach_past_end);
      return ErrorPoint{end.z + outwards * reach_past_end, 2 * end.error - inner};
    };
    const auto near_step = [&](double z) {
      return std::ranges::any_of(shape_.steps, [z](const Interval& step) {
        return z > step.low - reach_past_end && z < step.high + reach_past_end;
      });
    };
    if (!near_step(knots.back().z)) {
      knots.push_back(beyond(knots.back(), 1));
    }
    if (!near_step(knots.front().z)) {
      knots.insert(knots.begin(), beyond(knots.front(), -1));
    }
    return knots;
  }

  Points all_;
  double extent_;
  double cutoff_;
  SmootherShape shape_;
  Points kept_;
  Points chips_;
};

}  // namespace

double ErrorCurve::at(double z) const {
  const auto next = std::ranges::upper_bound(knots, z, {}, &ErrorPoint::z);
  if (next == knots.begin() || next == knots.end()) {
    return next == knots.begin() ? knots.front().error : knots.back().error;
  }
  const ErrorPoint& before = *(next - 1);
  return before.error + (next->error - before.error) * (z - before.z) / (next->z - before.z);
}

ErrorCurve filter_scan(std::vector<ErrorPoint> points, std::vector<Interval> steps, double cutoff) {
  std::ranges::stable_sort(points, {}, &ErrorPoint::z);
  points = thinned(points);
  if (points.size() < fewest_to_filter) {
    return {points};
  }
  if (points.back().z - points.front().z < cutoff / 6) {
    std::ranges::sort(points, {}, &ErrorPoint::error);
    return {{points[points.size() / 2]}};
  }
  return ScanFilter(std::move(points), std::move(steps), cutoff).run();
}

}  // namespace trammel::turning
