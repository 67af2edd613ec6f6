// How much of a probe's form error the map removes in directions that were never touched.

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

#include "io/error.h"
#include "unit/probe/true_probe.h"

namespace trammel::probe {
namespace {

void report_case(const char* name, const std::function<TrueProbe(double)>& make,
                 const std::vector<Vec3>& directions) {
  constexpr unsigned seeds = 10;
  std::vector<double> removed;
  const std::clock_t start = std::clock();
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const TrueProbe probe = make(0.37 * seed);
    const Fit fit =
        fit_map(touches_by(probe, directions, 0.0002, seed), {.gauge = test_sphere, .drop_strays = false});
    removed.push_back(100 * (1 - form_left(probe, fit.edge) / form_error(probe)));
  }
  fmt::print("{:<34} {:>7} {:>7.1f}% {:>7.1f}% {:>7.0f} ms\n", name, directions.size(),
             numeric::median(removed), std::ranges::min(removed),
             1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / seeds);
}

}  // namespace
}  // namespace trammel::probe

int main() {
  using namespace trammel::probe;
  const auto seated = [](double turn) { return seated_probe(turn); };
  fmt::print("{:<34} {:>7} {:>8} {:>8} {:>10}\n", "rms form error removed, 0.2 um noise", "touches", "median",
             "worst", "time");
  report_case("three-point seat, 36 x 5", seated, grid_directions(36, 5));
  report_case("three-point seat, 30 x 6", seated, grid_directions(30, 6));
  report_case("three-point seat, 18 x 10", seated, grid_directions(18, 10));
  report_case("three-point seat, 12 x 15", seated, grid_directions(12, 15));
  report_case("three-point seat, spiral", seated, spiral_directions(181));
  report_case("three-point seat, 13 x 3", seated, grid_directions(13, 3));
  report_case(
      "weak seat (4 um), 36 x 5", [](double turn) { return seated_probe(turn, 0.004); },
      grid_directions(36, 5));
  const auto rectified = [](double turn) -> TrueProbe {
    return [turn](const trammel::Vec3& d) {
      return 0.004 +
             0.008 * std::hypot(d.x, d.y) * (1.5 - std::abs(std::sin(1.5 * std::atan2(d.y, d.x) + turn)));
    };
  };
  report_case("three-point seat, 20 x 9", seated, grid_directions(20, 9));
  report_case("three-point seat, 15 x 12", seated, grid_directions(15, 12));
  report_case("rectified sine, 36 x 5", rectified, grid_directions(36, 5));
  report_case("rectified sine, 12 x 15", rectified, grid_directions(12, 15));
  report_case(
      "smooth lobes, 36 x 5", [](double) { return smooth_probe; }, grid_directions(36, 5));
  report_case(
      "smooth lobes, 12 x 15", [](double) { return smooth_probe; }, grid_directions(12, 15));
}
