#pragma once

// The shapes from which a fit builds each term. They come in bands, from straight to wavy; the evidence
// decides which bands a machine gets. Each shape moves the tool by about 1 at the edge of the measured box.

#include <vector>

#include "identify/evidence.h"
#include "model/machine_model.h"

namespace trammel::identify {

inline constexpr int linear_band = 0;  // the three scales and the three squareness errors
inline constexpr int bow_band = 1;     // a bow of each translation, and a slope of each angle
inline constexpr int last_smooth_band = 4;
inline constexpr int last_band = 8;

struct Shape {
  rt::Term term;
  int band = 0;
  double size = 1;
  int degree = 0;        // of a Legendre polynomial, if there is no frequency
  double frequency = 0;  // radians over half the axis's range
  bool is_sine = false;
};

class Basis {
 public:
  // Leaves out the terms of an axis that hardly moved, and those that a pose or another term would equal.
  Basis(const rt::Geometry& geometry, const model::Box& box, int highest_band);

  [[nodiscard]] const std::vector<Shape>& shapes() const { return shapes_; }
  [[nodiscard]] const rt::Geometry& geometry() const { return geometry_; }
  void leave_out(const std::vector<rt::Term>& terms);

  // What a coefficient of 1 adds to the shape's term at that joint position.
  [[nodiscard]] double value(const Shape& shape, double position) const;
  // The error that each shape causes at q.
  [[nodiscard]] std::vector<Vec3> effects(const Vec3& q, double tool_length) const;

  // The sets of shapes that may share a prior variance.
  [[nodiscard]] std::vector<Group> groups() const;

 private:
  void add_curve(rt::Term term, double size, int highest_band);

  rt::Geometry geometry_;
  model::Box box_;
  std::vector<Shape> shapes_;
};

}  // namespace trammel::identify
