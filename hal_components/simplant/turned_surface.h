#pragma once

#include <cstddef>
#include <vector>

#include "hal_components/simplant/part.h"

namespace trammel::simplant {

/// One surface of a bar in the chuck, as a height for each thin slice. A height is the radius of the outside,
/// or minus the radius of the bore, so that it always grows away from the material. Z is from the chuck's
/// face.
class TurnedSurface {
 public:
  static constexpr double slice = 0.02;
  static constexpr double back = -20;  ///< The bar reaches into the chuck as far as this.
  static constexpr double longest = 200;
  static constexpr double air = -1e9;

  /// A length of `back` leaves no bar.
  void renew(double height, double length);
  /// Takes away what a circle covers. `ripple` is added to its height, but not to the form.
  void cut(double z, double height, double radius, double ripple);

  [[nodiscard]] double height(double z) const { return sample(actual_, z); }
  /// The surface as it would be without chatter.
  [[nodiscard]] double form(double z) const { return sample(form_, z); }
  /// The lowest height at which a ball's centre clears the surface.
  [[nodiscard]] double resting_height(double z, double radius) const;
  /// The highest point within `distance` along Z.
  [[nodiscard]] double highest_near(double z, double distance) const;
  /// In the plane of the section: x is the height. Exact within `reach`.
  [[nodiscard]] Surface nearest(double z, double height, double reach) const;

 private:
  struct Slices {
    std::size_t first;
    std::size_t end;
  };
  [[nodiscard]] Slices near(double z, double distance) const;
  [[nodiscard]] double sample(const std::vector<double>& heights, double z) const;
  static double z_of(std::size_t index) { return back + slice * static_cast<double>(index); }

  static constexpr auto capacity = static_cast<std::size_t>((longest - back) / slice) + 1;
  std::vector<double> actual_ = std::vector<double>(capacity);
  std::vector<double> form_ = std::vector<double>(capacity);
  std::size_t count_ = 0;
};

}  // namespace trammel::simplant
