#include "deflection/fit.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <tuple>

#include "numeric/statistics.h"

namespace trammel::deflection {
namespace {

constexpr std::size_t fewest_depths = 4;
constexpr std::size_t most_bands = 400;  // the training takes their cube
constexpr double largest_error = 5;      // mm
constexpr double same_height = 0.02;     // mm

double not_negative(const io::CsvRow& row, std::string_view column) {
  const double value = row.has(column) ? row.length(column) : 0;
  if (value < 0) {
    io::fail_at(row.where(), "{} must not be negative", column);
  }
  return value;
}

void agree(double& known, double value, const io::CsvRow& row, std::string_view what) {
  if (known > 0 && value > 0 && std::abs(value - known) > 0.01 * known) {
    io::fail_at(row.where(), "the {} is {:g} here and {:g} before. A model is for one tool at one speed.",
                what, value, known);
  }
  known = known > 0 ? known : value;
}

auto setting(const Measurement& touch) {
  return std::tuple(touch.direction, touch.conditions.feed, touch.conditions.axial_depth);
}

// Touches at one height count by their median, so that repeats calm the noise and do not widen the band.
MeasuredBand reduce(std::span<const Measurement> touches) {
  std::vector<Measurement> by_height(touches.begin(), touches.end());
  std::ranges::sort(by_height, {}, &Measurement::z);
  std::vector<double> errors;
  std::vector<double> depths;
  for (std::size_t begin = 0, end = 0; begin < by_height.size(); begin = end) {
    std::vector<double> repeats;
    for (; end < by_height.size() && by_height[end].z - by_height[begin].z <= same_height; ++end) {
      repeats.push_back(by_height[end].error);
      depths.push_back(by_height[end].conditions.radial_depth);
    }
    errors.push_back(numeric::median(repeats));
  }
  const auto [low, high] = std::ranges::minmax(errors);
  MeasuredBand band{touches[0].conditions,
                    touches[0].direction,
                    {(low + high) / 2, high - low},
                    errors.size(),
                    touches[0].where};
  band.conditions.radial_depth = numeric::mean(depths);
  return band;
}

// `touches` are sorted by setting and depth. Those within `tolerance` of depth make one band.
std::vector<MeasuredBand> bands_within(std::span<const Measurement> touches, double tolerance) {
  std::vector<MeasuredBand> bands;
  for (std::size_t begin = 0, end = 0; begin < touches.size(); begin = end) {
    while (end < touches.size() && setting(touches[end]) == setting(touches[begin]) &&
           touches[end].conditions.radial_depth - touches[begin].conditions.radial_depth <= tolerance) {
      ++end;
    }
    bands.push_back(reduce(touches.subspan(begin, end - begin)));
  }
  return bands;
}

double usual_heights(const std::vector<MeasuredBand>& bands) {
  std::vector<double> counts;
  for (const MeasuredBand& band : bands) {
    counts.push_back(static_cast<double>(band.heights));
  }
  return std::floor(numeric::median(counts));
}

// Depths that were noted for each touch differ a little within a band, and a dense scan has more than can be
// trained.
std::vector<MeasuredBand> find_bands(std::span<const Measurement> touches) {
  std::vector<MeasuredBand> bands = bands_within(touches, 0.002);
  for (int doubling = 1; doubling <= 6 && (bands.size() > most_bands || usual_heights(bands) < 2);
       ++doubling) {
    std::vector<MeasuredBand> wider = bands_within(touches, 0.002 * (1 << doubling));
    if (bands.size() > most_bands || usual_heights(wider) >= 2) {
      bands = std::move(wider);
    }
  }
  if (bands.size() > most_bands) {
    io::fail_at({touches[0].where.file},
                "there are {} sets of conditions in one direction, and at most {} can be trained",
                bands.size(), most_bands);
  }
  return bands;
}

class DirectionFit {
 public:
  DirectionFit(std::span<const Measurement> touches, Fit& fit) : bands_(find_bands(touches)), fit_(fit) {
    model_.direction = touches[0].direction;
  }

  void run() && {
    drop_incomplete();
    Training centre = train_on(&Band::centre);
    for (std::size_t spare = bands_.size() / 8; spare > 0 && drop_outlier(centre); --spare) {
      centre = train_on(&Band::centre);
    }
    model_.centre = centre.network;
    model_.width = train_on(&Band::width).network;
    fit_.worst_validation_error =
        std::max(fit_.worst_validation_error, numeric::largest_magnitude(centre.left_out_errors));
    double largest = 0;
    for (const MeasuredBand& band : bands_) {
      largest = std::max(largest, std::abs(band.band.centre));
    }
    if (centre.network.validation_rms > std::max(0.1 * largest, 0.003)) {
      warn(
          {bands_[0].where.file},
          fmt::format("the model predicts a band's centre only to {:.1f} µm. Clean the specimen and probe it "
                      "again, or probe more depths.",
                      1000 * centre.network.validation_rms));
    }
    fit_.bands.insert(fit_.bands.end(), bands_.begin(), bands_.end());
    fit_.model.directions.push_back(std::move(model_));
  }

 private:
  void warn(const io::Location& where, const std::string& message) {
    fit_.warnings.push_back(io::located(where, message));
  }

  void drop_incomplete() {
    const double usual = usual_heights(bands_);
    if (usual < 2) {
      warn({bands_[0].where.file},
           "each depth was probed at one height only, so the band's width is not known and is taken as 0");
    }
    std::erase_if(bands_, [&](const MeasuredBand& band) {
      const bool incomplete = static_cast<double>(band.heights) < 0.7 * usual;
      if (incomplete) {
        warn(band.where, fmt::format("depth {:.3f} mm has {} of the usual {} heights, and is left out",
                                     band.conditions.radial_depth, band.heights, usual));
      }
      return incomplete;
    });
  }

  // Also sets the model's ranges, on which its inputs depend.
  Training train_on(double Band::*output) {
    model_.low = model_.high = bands_.at(0).conditions;
    std::vector<double> depths;
    for (const MeasuredBand& band : bands_) {
      for (const auto member : {&Conditions::radial_depth, &Conditions::feed, &Conditions::axial_depth}) {
        model_.low.*member = std::min(model_.low.*member, band.conditions.*member);
        model_.high.*member = std::max(model_.high.*member, band.conditions.*member);
      }
      depths.push_back(std::round(band.conditions.radial_depth * 200));
    }
    std::ranges::sort(depths);
    if (const auto count =
            static_cast<std::size_t>(std::unique(depths.begin(), depths.end()) - depths.begin());
        count < fewest_depths) {
      io::fail_at({bands_[0].where.file},
                  "a model needs at least {} radial depths in each milling direction, and this has {}",
                  fewest_depths, count);
    }
    std::vector<Inputs> samples;
    std::vector<double> values;
    for (const MeasuredBand& band : bands_) {
      samples.push_back(model_.inputs(band.conditions));
      values.push_back(band.band.*output);
    }
    return train(samples, values);
  }

  // A chip on the wall spoils one band. The first and the last depth are never taken for that: leaving them
  // out is extrapolation, which errs by itself.
  bool drop_outlier(const Training& centre) {
    std::size_t worst = 0;
    double error = 0;
    for (std::size_t i = 0; i < bands_.size(); ++i) {
      const double depth = bands_[i].conditions.radial_depth;
      if (depth > model_.low.radial_depth && depth < model_.high.radial_depth &&
          std::abs(centre.left_out_errors[i]) > error) {
        worst = i;
        error = std::abs(centre.left_out_errors[i]);
      }
    }
    if (error < 0.01) {
      return false;
    }
    const MeasuredBand suspect = bands_[worst];
    const std::vector<MeasuredBand> all = bands_;
    bands_.erase(bands_.begin() + static_cast<std::ptrdiff_t>(worst));
    const Network without = train_on(&Band::centre).network;
    const double off = std::abs(suspect.band.centre - without(model_.inputs(suspect.conditions)));
    if (off < 0.01 || off < 6 * without.validation_rms) {
      bands_ = all;
      return false;
    }
    warn(suspect.where, fmt::format("the band at depth {:.3f} mm lies {:.0f} µm from the others' curve, and "
                                    "is left out. Look for a chip "
                                    "or a burr there.",
                                    suspect.conditions.radial_depth, 1000 * off));
    return true;
  }

  std::vector<MeasuredBand> bands_;
  Fit& fit_;
  DirectionModel model_;
};

}  // namespace

void add_measurements(Specimens& specimens, const io::Csv& table) {
  for (const io::CsvRow& row : table) {
    Measurement touch{.conditions = {row.length("radial_depth"), not_negative(row, "feed"),
                                     not_negative(row, "axial_depth")},
                      .z = row.length("z"),
                      .error = row.length("error"),
                      .where = row.where()};
    not_negative(row, "radial_depth");
    if (std::abs(touch.error) > largest_error) {
      io::fail_at(row.where(),
                  "an error of {:g} mm is no deflection. If the column is in µm, head it \"error (µm)\".",
                  touch.error);
    }
    if (row.has("direction")) {
      const auto direction = parse_direction(row.text("direction"));
      if (!direction) {
        io::fail_at(row.where(), "the direction must be down (climb) or up (conventional)");
      }
      touch.direction = *direction;
    }
    agree(specimens.diameter, not_negative(row, "diameter"), row, "diameter");
    agree(specimens.rpm, row.has("rpm") ? row.number("rpm") : 0, row, "spindle speed");
    specimens.measurements.push_back(std::move(touch));
  }
}

Fit fit_model(const Specimens& specimens) {
  std::vector<Measurement> touches = specimens.measurements;
  const auto stated = [](const Measurement& touch) {
    return std::tuple(touch.direction != Direction::unknown, touch.conditions.feed > 0,
                      touch.conditions.axial_depth > 0);
  };
  for (const Measurement& touch : touches) {
    if (stated(touch) != stated(touches[0])) {
      io::fail_at(touch.where, "feed, axial_depth and direction must each be given in every row or in none");
    }
  }
  std::ranges::stable_sort(touches, {}, [](const Measurement& touch) {
    return std::pair(setting(touch), touch.conditions.radial_depth);
  });
  Fit fit{.model = {specimens.diameter, specimens.rpm}, .bands = {}, .warnings = {}};
  for (const Direction direction : {Direction::unknown, Direction::down, Direction::up}) {
    const std::span<const Measurement> own(
        std::ranges::lower_bound(touches, direction, {}, &Measurement::direction),
        std::ranges::upper_bound(touches, direction, {}, &Measurement::direction));
    if (!own.empty()) {
      DirectionFit(own, fit).run();
    }
  }
  return fit;
}

}  // namespace trammel::deflection
