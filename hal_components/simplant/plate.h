#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "hal_components/simplant/part.h"

namespace trammel::simplant {

/// A plate that end mills cut through. Each of its layers holds the signed distance to the cut, which places
/// a wall to a small part of a cell.
class Plate {
 public:
  static constexpr std::size_t layers = 13;
  static constexpr double largest_side = 150;    ///< mm
  static constexpr double largest_cutter = 128;  ///< cells across, which bounds the work of a cut

  Plate();

  /// Starts to replace the plate by an uncut one. Corners that make no box of at most largest_side leave
  /// none.
  void reset(const Vec3& low, const Vec3& high);
  /// Does a bounded part of that work. True if the plate is ready.
  bool prepare();
  [[nodiscard]] bool exists() const { return cell_ > 0 && cleared_ == layers; }

  [[nodiscard]] double bottom() const { return low_.z; }
  [[nodiscard]] double top() const { return high_.z; }
  [[nodiscard]] double layer_height(std::size_t layer) const;
  [[nodiscard]] bool is_near(const Vec3& point, double reach) const;

  void cut_disc(std::size_t layer, const Vec3& centre, double radius);
  /// The horizontal distance to the material: negative inside it, and true only within half a millimetre.
  [[nodiscard]] double gap(const Vec3& point) const;
  /// Exact for a point that is about `radius` from the material.
  [[nodiscard]] Surface nearest(const Vec3& point, double radius) const;

 private:
  Vec3 low_;
  Vec3 high_;
  double cell_ = 0;
  std::size_t cleared_ = layers;
  std::vector<std::uint16_t> field_;
};

}  // namespace trammel::simplant
