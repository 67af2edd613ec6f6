#include "linearize/spacing.h"

#include <algorithm>

// The error of a short part grows as the square of its length. So the square root of an error, taken as a
// share of the tolerance, says how many parts that stretch needs.
namespace trammel::linearize {
namespace {

class Divider {
 public:
  Divider(const Block& block, double tolerance, Spacing& spacing)
      : block_(block),
        tolerance_(tolerance),
        first_(block.knot(0)),
        last_(block.knot(1)),
        spacing_(spacing) {}

  void divide(Method method) {
    spacing_.undivided = block_.deviation(first_, last_);
    spacing_.knots.assign({first_, last_});
    spacing_.errors.assign(1, spacing_.undivided);
    if (fits(spacing_)) {
      return;
    }
    if (!(need(spacing_) < max_parts)) {
      spacing_.knots.clear();
    } else if (method == Method::bisect) {
      start_over();
      bisect(first_, last_, spacing_.undivided);
    } else {
      const auto count = 1 + static_cast<std::size_t>(need(spacing_));
      resize(spacing_, count);
      if (method == Method::paper) {
        resize(spacing_, count);
      } else if (method == Method::fewest && !(count == 2 && fits(spacing_))) {
        refine();
      }
    }
    if (spacing_.knots.size() > max_parts) {
      spacing_.knots.clear();
    }
  }

 private:
  [[nodiscard]] bool fits(const Spacing& spacing) const {
    return std::ranges::max(spacing.errors) <= tolerance_;
  }

  /// Never nothing, so that parts with no error still get a size.
  [[nodiscard]] double need(double error) const { return std::max(std::sqrt(error / tolerance_), 0.01); }

  [[nodiscard]] double need(const Spacing& spacing) const {
    double sum = 0;
    for (const double error : spacing.errors) {
      sum += need(error);
    }
    return sum;
  }

  void start_over() {
    spacing_.knots.resize(1);
    spacing_.errors.clear();
  }

  /// Into `count` parts that should each have the same error.
  void resize(Spacing& spacing, std::size_t count) {
    const double each = need(spacing) / static_cast<double>(count);
    cuts_.clear();
    double passed = 0;
    for (std::size_t part = 0; part < spacing.errors.size(); ++part) {
      const double from = spacing.knots[part].t;
      const double weight = need(spacing.errors[part]);
      while (cuts_.size() + 1 < count && static_cast<double>(cuts_.size() + 1) * each <= passed + weight) {
        const double share = (static_cast<double>(cuts_.size() + 1) * each - passed) / weight;
        cuts_.push_back(from + share * (spacing.knots[part + 1].t - from));
      }
      passed += weight;
    }
    cuts_.push_back(1);
    spacing.knots.resize(1);
    spacing.errors.clear();
    for (const double t : cuts_) {
      const Knot knot = t == 1 ? last_ : block_.knot(t);
      spacing.errors.push_back(block_.deviation(spacing.knots.back(), knot));
      spacing.knots.push_back(knot);
    }
  }

  void bisect(const Knot& from, const Knot& to, double error) {
    if (error <= tolerance_ || spacing_.knots.size() > max_parts || to.t - from.t < 1e-9) {
      spacing_.knots.push_back(to);
      spacing_.errors.push_back(error);
      return;
    }
    const Knot middle = block_.knot((from.t + to.t) / 2);
    bisect(from, middle, block_.deviation(from, middle));
    bisect(middle, to, block_.deviation(middle, to));
  }

  /// Steps that are each as long as the tolerance allows are the fewest. They are then evened out, so that
  /// the last is no stub, if that still fits.
  void refine() {
    const double even_step = 1 / need(spacing_);
    start_over();
    for (double step = even_step; spacing_.knots.back().t < 1 && spacing_.knots.size() <= max_parts;) {
      step = take_longest_step(step);
    }
    Spacing evened = spacing_;
    for (int pass = 0; pass < 2 && spacing_.knots.size() <= max_parts; ++pass) {
      resize(evened, spacing_.errors.size());
      if (fits(evened)) {
        spacing_ = std::move(evened);
        return;
      }
    }
  }

  /// Returns its length.
  double take_longest_step(double guess) {
    const Knot from = spacing_.knots.back();
    const double rest = 1 - from.t;
    Knot best = from;
    double best_error = 0;
    double low = 0;
    double high = 2 * rest;  // the shortest step that is known to miss
    double step = guess > 0.9 * rest ? rest : guess;
    for (int trial = 0; trial < 60; ++trial) {
      const Knot to = step >= rest ? last_ : block_.knot(from.t + step);
      const double error = block_.deviation(from, to);
      if (error <= tolerance_) {
        best = to;
        best_error = error;
        low = step;
      } else {
        high = step;
      }
      // A step that nearly reaches the end may yet reach it, as rounding makes the error a little ragged.
      const bool end_untried = high > rest && low > 0.97 * rest;
      if (best.t == 1 || (!end_untried && (best_error > 0.998 * tolerance_ || high - low < 0.001 * low))) {
        break;
      }
      const double aimed = step * 0.9995 / need(error);
      const double margin = (std::min(high, rest) - low) * (trial < 3 ? 0 : 0.25);
      step = end_untried ? rest : (aimed > low + margin && aimed < high - margin ? aimed : (low + high) / 2);
      step = std::min(step, rest);
    }
    // With no step that fits, the caller finds the error.
    spacing_.knots.push_back(low > 0 ? best : last_);
    spacing_.errors.push_back(low > 0 ? best_error : block_.deviation(from, last_));
    return low;
  }

  const Block& block_;
  double tolerance_;
  Knot first_;
  Knot last_;
  Spacing& spacing_;
  std::vector<double> cuts_;
};

}  // namespace

void divide(const Block& block, double tolerance, Method method, Spacing& spacing) {
  Divider(block, tolerance, spacing).divide(method);
}

}  // namespace trammel::linearize
