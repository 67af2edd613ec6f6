#include "hal_components/simplant/turned_surface.h"

#include <algorithm>
#include <cmath>

namespace trammel::simplant {

void TurnedSurface::renew(double height, double length) {
  count_ = length > back ? static_cast<std::size_t>((std::min(length, longest) - back) / slice) + 1 : 0;
  std::fill_n(actual_.begin(), count_, height);
  std::fill_n(form_.begin(), count_, height);
}

TurnedSurface::Slices TurnedSurface::near(double z, double distance) const {
  const auto index = [this](double at) {
    return static_cast<std::size_t>(
        std::fmin(std::fmax(std::ceil((at - back) / slice), 0), static_cast<double>(count_)));
  };
  return {index(z - distance), index(z + distance)};
}

double TurnedSurface::sample(const std::vector<double>& heights, double z) const {
  const std::size_t next = near(z, 0).first;
  if (next == 0 || next == count_) {
    return air;
  }
  return heights[next] + (heights[next - 1] - heights[next]) * (z_of(next) - z) / slice;
}

void TurnedSurface::cut(double z, double height, double radius, double ripple) {
  for (auto [i, end] = near(z, radius); i < end; ++i) {
    const double edge = height - std::sqrt(std::max(radius * radius - (z_of(i) - z) * (z_of(i) - z), 0.0));
    form_[i] = std::min(form_[i], edge);
    actual_[i] = std::min(actual_[i], edge + ripple);
  }
}

double TurnedSurface::resting_height(double z, double radius) const {
  double height = air;
  for (auto [i, end] = near(z, radius); i < end; ++i) {
    height = std::max(height,
                      actual_[i] + std::sqrt(std::max(radius * radius - (z_of(i) - z) * (z_of(i) - z), 0.0)));
  }
  return height;
}

double TurnedSurface::highest_near(double z, double distance) const {
  double height = air;
  for (auto [i, end] = near(z, distance); i < end; ++i) {
    height = std::max(height, actual_[i]);
  }
  return height;
}

Surface TurnedSurface::nearest(double z, double height, double reach) const {
  if (const double depth = this->height(z) - height; depth >= 0) {
    return {-depth, {1, 0, 0}};
  }
  Vec3 shortest{reach, 0, 0};
  for (auto [i, end] = near(z, reach); i < end; ++i) {
    const Vec3 away{std::max(height - actual_[i], 0.0), 0, z - z_of(i)};
    shortest = dot(away, away) < dot(shortest, shortest) ? away : shortest;
  }
  return {norm(shortest), normalized(shortest)};
}

}  // namespace trammel::simplant
