#include "hal_components/simplant/structure.h"

#include <algorithm>
#include <cctype>
#include <numbers>

#include "hal_components/simplant/random.h"

namespace trammel::simplant {
namespace {

// Kim and Chung's machining centre.
constexpr Vec3 middle_of_travel{380, 215, -250};
constexpr Vec3 half_travel{380, 215, 250};
constexpr Distortion paper_cold{{}, {}, {4e-6, 73e-6, -34e-6}};
constexpr Distortion paper_hot{{0.013, 0.025, -0.023}, {-10e-6, -40e-6, -25e-6}, {32e-6, 99e-6, -72e-6}};

struct Preset {
  Distortion distortion;
  bool motion_errors = false;
};
constexpr std::array<Preset, 5> presets{
    {{}, {paper_cold, false}, {paper_hot, false}, {paper_cold, true}, {paper_hot, true}}};

// The largest slope of each kind of error, over half the travel.
constexpr double positioning_size = 0.020;
constexpr double straightness_size = 0.004;
constexpr double angular_size = 25e-6;

// Each carriage turns about the middle of its bearings. This is where they are from the gauge
// point, with the other slides at mid-travel.
constexpr std::array<Vec3, 3> bearings{{{0, 0, -320}, {0, 40, -430}, {0, 260, 180}}};

constexpr std::array<Vec3, 3> unit_vectors{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

}  // namespace

Structure::Structure(hal::Instance& hal, const std::string& chain)
    : preset_pin_(hal.input<std::int32_t>("preset")),
      seed_pin_(hal.input<std::uint32_t>("error-seed", 1)),
      motion_gain_pin_(hal.input("motion-error-gain", 1.0)),
      unmodelled_gain_pin_(hal.input("unmodelled-gain", 1.0)),
      drift_(hal.input_xyz("drift")),
      scale_(hal.input_xyz("scale")),
      squareness_{hal.input<double>("squareness-xy"), hal.input<double>("squareness-yz"),
                  hal.input<double>("squareness-zx")} {
  const auto axis_of = [](char letter) { return static_cast<std::size_t>(std::toupper(letter) - 'X'); };
  if (!std::ranges::is_permutation(chain, chain_, {}, axis_of)) {
    hal.fail("chain=" + chain + " is not an order of X, Y and Z");
    return;
  }
  std::ranges::transform(chain, chain_.begin(), axis_of);
  draw_curves(seed_);
}

double Structure::Curve::at(double u) const {
  return slope * u + bow * u * u + wave * (std::sin(wave_number * u + phase) - std::sin(phase));
}

void Structure::draw_curves(std::uint32_t seed) {
  seed_ = seed;
  Random random(seed);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t direction = 0; direction < 6; ++direction) {
      const bool is_straightness = direction < 3 && direction != axis;
      const double size = is_straightness ? straightness_size
                          : direction < 3 ? positioning_size
                                          : angular_size;
      // The slope of a straightness is a squareness, which the presets give.
      curves_[axis][direction] = {is_straightness ? 0 : size * random.between(-1, 1),
                                  size * random.between(-1, 1) * (is_straightness ? 1 : 0.4),
                                  size * random.between(0.05, 0.15), random.between(1.5, 3.5),
                                  random.between(0, 2 * std::numbers::pi)};
    }
  }
}

void Structure::update(const Distortion& added) {
  if (const std::uint32_t seed = seed_pin_.get(); seed != seed_) {
    draw_curves(seed);
  }
  const auto number = static_cast<std::size_t>(preset_pin_.get());
  const Preset& preset = presets[number < presets.size() ? number : 0];
  distortion_ = preset.distortion + added + Distortion{drift_.get(), scale_.get(), squareness_.get()};
  motion_gain_ = preset.motion_errors ? motion_gain_pin_.get() : 0;
  unmodelled_gain_ = preset.motion_errors ? unmodelled_gain_pin_.get() : 0;
}

// What no rigid-body model with smooth terms can hold: each screw's error within a turn, and a table
// that droops where it overhangs the saddle, more so with the saddle run out.
Vec3 Structure::unmodelled_error(const Vec3& slides) const {
  constexpr double screw_error = 0.0002;
  constexpr Vec3 screw_lead{12, 10, 8};
  constexpr double droop = 0.0008;
  Vec3 error;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    error[axis] = screw_error * std::sin(2 * std::numbers::pi * slides[axis] / screw_lead[axis]);
  }
  const double u = (slides.x - middle_of_travel.x) / half_travel.x;
  const double v = (slides.y - middle_of_travel.y) / half_travel.y;
  error.z += droop * u * u * v * v;
  return error * unmodelled_gain_;
}

Vec3 Structure::locate(const Vec3& slides, const Vec3& tool) const {
  const Vec3& square = distortion_.squareness;
  const std::array<Vec3, 3> guideways{
      {normalized({1, square.x, 0}), {0, 1, 0}, normalized({square.z, -square.y, 1})}};
  // From the tool to the workpiece: each carriage turns all that it carries, and moves it along.
  Vec3 point = tool;
  Vec3 carried_middle;
  for (auto link = chain_.rbegin(); link != chain_.rend(); ++link) {
    const std::size_t axis = *link;
    if (motion_gain_ != 0) {
      const double u = (slides[axis] - middle_of_travel[axis]) / half_travel[axis];
      const Vec3 pivot = bearings[axis] + carried_middle;
      Vec3 shift;
      point -= pivot;
      for (std::size_t direction = 0; direction < 3; ++direction) {
        shift[direction] = motion_gain_ * curves_[axis][direction].at(u);
        point = rotated(point, unit_vectors[direction], motion_gain_ * curves_[axis][3 + direction].at(u));
      }
      point += pivot + shift;
    }
    point += guideways[axis] * (slides[axis] * (1 + distortion_.expansion[axis]));
    carried_middle[axis] = middle_of_travel[axis];
  }
  return point + distortion_.drift + unmodelled_error(slides);
}

}  // namespace trammel::simplant
