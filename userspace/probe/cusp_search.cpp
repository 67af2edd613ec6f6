#include "probe/cusp_search.h"

#include <array>
#include <cmath>
#include <limits>

#include "io/units.h"

namespace trammel::probe {
namespace {

constexpr std::array sharpnesses{0.0, 0.1, 0.19};  // from a rectified sine to about what a rigid seat gives
constexpr double usual_skew = 0.04;
constexpr double largest_skew = 0.3;

double unlikeliness(const Vec3& skew) { return dot(skew, skew) / (usual_skew * usual_skew); }

class CuspSearch {
 public:
  explicit CuspSearch(const std::function<double(const CuspForm&)>& gain) : gain_(gain) {}

  void scan_azimuths(double step, int reach) {
    const CuspForm middle = best_;
    for (int index = -reach; index <= reach; ++index) {
      for (const double sharpness : sharpnesses) {
        offer({middle.azimuth + index * step, middle.skew, sharpness});
      }
    }
  }

  // Moves one cusp at a time by `step`, for as long as that helps.
  void move_singly(double step) {
    constexpr int most_passes = 4;
    bool moved = true;
    for (int pass = 0; pass < most_passes && moved; ++pass) {
      moved = false;
      for (int cusp = 0; cusp < 3; ++cusp) {
        moved = offer(with_cusp_moved(cusp, step)) || offer(with_cusp_moved(cusp, -step)) || moved;
      }
    }
  }

  [[nodiscard]] const CuspForm& best() const { return best_; }

 private:
  // To first order, the other two stay where they are.
  [[nodiscard]] CuspForm with_cusp_moved(int cusp, double angle) const {
    const double at = best_.azimuth + cusp * 120 * io::radians_per_degree;
    return {best_.azimuth + angle / 3, best_.skew + Vec3{-std::sin(at), std::cos(at), 0} * (2 * angle / 3),
            best_.sharpness};
  }

  bool offer(const CuspForm& form) {
    if (norm(form.skew) > largest_skew) {
      return false;
    }
    const double value = gain_(form) - unlikeliness(form.skew);
    const bool better = value > best_value_;
    if (better) {
      best_value_ = value;
      best_ = form;
    }
    return better;
  }

  const std::function<double(const CuspForm&)>& gain_;
  CuspForm best_;
  double best_value_ = -std::numeric_limits<double>::infinity();
};

}  // namespace

rt::Cusps CuspForm::place() const { return {{std::cos(azimuth), std::sin(azimuth), 0}, skew}; }

double CuspForm::cost() const {
  constexpr double cost_of_choice = 8;  // of two more numbers, picked to suit the touches
  return skew == Vec3{} ? 0 : cost_of_choice + unlikeliness(skew);
}

CuspForm search_cusps(const std::function<double(const CuspForm&)>& gain) {
  CuspSearch search(gain);
  search.scan_azimuths(4 * io::radians_per_degree, 15);
  search.scan_azimuths(io::radians_per_degree, 3);
  search.scan_azimuths(io::radians_per_degree / 4, 3);
  const CuspForm even = search.best();
  for (const double degrees : {2.0, 1.0, 0.3}) {
    search.move_singly(degrees * io::radians_per_degree);
    search.scan_azimuths(degrees / 2 * io::radians_per_degree, 1);
  }
  return gain(search.best()) - search.best().cost() > gain(even) ? search.best() : even;
}

}  // namespace trammel::probe
