#include "deflection/specimen.h"

#include <cmath>

#include "io/error.h"
#include "io/number.h"

namespace trammel::deflection {
namespace {

constexpr double skim = 0.3;  // mm that squaring up takes off each face
// Each pass leaves a part of what the one before left, since the tool bends then too.
constexpr int squaring_passes = 2;

// One face of the block, in a frame in which the tool travels along `ahead` with the material at -`out`.
class Face {
 public:
  Face(const SpecimenOptions& options, bool front)
      : options_(options),
        radius_(options.diameter / 2),
        length_(options.block.high.x - options.block.low.x),
        rising_(front) {
    const stock::Box& block = options.block;
    out_ = {0, front ? -1.0 : 1.0, 0};
    ahead_ = {front == (options.direction == Direction::up) ? 1.0 : -1.0, 0, 0};
    origin_ = Vec3{ahead_.x > 0 ? block.low.x : block.high.x, front ? block.low.y : block.high.y,
                   block.high.z - options.axial_depth} -
              out_ * (options.square_up ? skim : 0);
    // The slant and the path's ends depend on each other, weakly.
    for (int round = 0; round < 5; ++round) {
      first_ = standoff(depth(rising_ ? 0 : options.depths - 1));
      slant_ =
          std::atan((first_ - standoff(depth(rising_ ? options.depths - 1 : 0))) / (length_ - 3 * radius_));
    }
  }

  [[nodiscard]] std::string program() const {
    std::string text = fmt::format("({} face: radial depth {})\n", rising_ ? "Front" : "Back",
                                   rising_ ? "rising" : "falling");
    const double from = -radius_ - 2;
    const double to = length_ + radius_ + 2;
    for (int n = 0; options_.square_up && n < squaring_passes; ++n) {
      text += pass(origin_ + ahead_ * from + out_ * radius_, origin_ + ahead_ * to + out_ * radius_);
    }
    return text + pass(centre(from), centre(to));
  }

  [[nodiscard]] std::string points(double unit) const {
    std::string rows;
    const Vec3 normal = out_ * std::cos(slant_) + ahead_ * std::sin(slant_);
    const auto text = [&](double mm) { return io::trimmed(mm / unit, 6); };
    const double highest = options_.axial_depth * 0.95;
    for (int n = 0; n < options_.depths; ++n) {
      const double wanted = depth(n);
      const Vec3 foot = centre(radius_ + (first_ - standoff(wanted)) / std::tan(slant_)) - normal * radius_;
      for (int level = 0; level < options_.heights; ++level) {
        // Up one column and down the next.
        const double part = (n % 2 == 0 ? level : options_.heights - 1 - level) / (options_.heights - 1.0);
        const Vec3 at = foot + Vec3{0, 0, options_.lowest + part * (highest - options_.lowest)};
        rows +=
            fmt::format("{}-{}-{},{},{},{},{:.6f},{:.6f},0,{},{},{},{},{},{}\n",
                        rising_ ? "rising" : "falling", n + 1, level + 1, text(at.x), text(at.y), text(at.z),
                        normal.x, normal.y, text(wanted), text(options_.feed), text(options_.axial_depth),
                        name_of(options_.direction), text(options_.diameter), io::trimmed(options_.rpm, 1));
      }
    }
    return rows;
  }

 private:
  // Closer together where they are small, since the band changes fastest there.
  [[nodiscard]] double depth(int n) const {
    return options_.deepest * std::pow((n + 1.0) / options_.depths, 1.3);
  }

  // How far outside the face the tool's axis is, when the slanting cut wraps the tool as far as a parallel
  // cut of this depth would.
  [[nodiscard]] double standoff(double depth) const {
    return radius_ * std::cos(std::acos(1 - depth / radius_) - slant_);
  }

  [[nodiscard]] Vec3 centre(double along) const {
    return origin_ + ahead_ * along + out_ * (first_ - (along - radius_) * std::tan(slant_));
  }

  [[nodiscard]] std::string pass(const Vec3& from, const Vec3& to) const {
    const auto number = [](double value) { return io::trimmed(value, 4); };
    return fmt::format("G0 X{} Y{}\nG1 Z{} F{}\nX{} Y{} F{}\nG0 Z{}\n", number(from.x), number(from.y),
                       number(from.z), number(std::max(options_.feed, 300.0)), number(to.x), number(to.y),
                       number(options_.feed), number(options_.block.high.z + 5));
  }

  const SpecimenOptions& options_;
  double radius_;
  double length_;
  bool rising_;
  Vec3 out_;
  Vec3 ahead_;
  Vec3 origin_;       // where the face begins, at the height of the tool's tip
  double first_ = 0;  // the standoff one radius along the face, where the first depth is probed
  double slant_ = 0;  // radians into the block
};

void check_specimen(const SpecimenOptions& options) {
  const Vec3 size = options.block.high - options.block.low;
  if (options.deepest > 0.75 * options.diameter) {
    io::fail("--deepest must be at most {:g} mm, three quarters of the diameter", 0.75 * options.diameter);
  }
  if (const double least = 1.5 * options.diameter + 10 * options.deepest; size.x < least) {
    io::fail("the block is {:g} mm long in X, and must be at least {:g} mm for the depth to change slowly",
             size.x, least);
  }
  if (const double least = 2 * options.deepest + 2 * options.diameter; size.y < least) {
    io::fail("the block is {:g} mm wide in Y, and must be at least {:g} mm to stay stiff", size.y, least);
  }
  if (options.axial_depth > size.z + 1e-9) {
    io::fail("the axial depth of {:g} mm is more than the block's height", options.axial_depth);
  }
  if (options.lowest > 0.7 * options.axial_depth) {
    io::fail(
        "the probe's ball reaches only {:g} mm above the floor, on a wall of {:g} mm. Use a smaller ball or "
        "a deeper cut.",
        options.lowest, options.axial_depth);
  }
}

}  // namespace

Specimen make_specimen(const SpecimenOptions& options, io::Units units) {
  check_specimen(options);
  Specimen specimen;
  specimen.program = fmt::format(
      "(Deflection specimen for a {:g} mm end mill, {} milling)\nG21 G17 G40 G90 G94 G64 P0.01\nT{} "
      "M6\nG43\nS{} M3\nG0 Z{}\n",
      options.diameter, name_of(options.direction), options.tool, io::trimmed(options.rpm, 1),
      io::trimmed(options.block.high.z + 5, 4));
  specimen.points = "name,x,y,z,nx,ny,nz,radial_depth,feed,axial_depth,direction,diameter,rpm\n";
  for (const bool front : {true, false}) {
    const Face face(options, front);
    specimen.program += face.program();
    specimen.points += face.points(io::mm_per(units));
  }
  specimen.program += "M5\nM2\n";
  return specimen;
}

}  // namespace trammel::deflection
