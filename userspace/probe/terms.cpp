#include "probe/terms.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

#include "io/units.h"
#include "probe/touches.h"
#include "realtime/lobe_map.h"

namespace trammel::probe {
namespace {

struct Family {
  std::vector<std::size_t> harmonics;
  std::size_t orders;  // in tilt
  double first_guess;  // of its size
  bool of_seat;
};

// Likelier ones first: where the azimuths cannot tell two harmonics apart, the later is left out.
std::vector<Family> harmonic_families() {
  return {{{1}, 4, 0.3, true},
          {{2}, 4, 0.3, true},
          {{3}, 6, 1, true},
          {{6}, 5, 0.1, true},
          {{4, 5}, 4, 0.1, false},
          {{7, 8}, 3, 0.03, false},
          {{9, 12, 15, 18}, 3, 0.02, true},
          {{10, 11, 13, 14, 16, 17}, 2, 0.02, false}};
}

// How nearly all directions agree on the phase of this harmonic: 1 for N meridians and a multiple of N.
double coherence(const std::vector<Vec3>& directions, std::size_t harmonic) {
  std::complex<double> sum;
  double total = 1e-12;
  for (const Vec3& direction : directions) {
    const double weight = 1 - std::min(1.0, direction.z * direction.z);
    sum += std::polar(weight, static_cast<double>(harmonic) * azimuth_of(direction));
    total += weight;
  }
  return std::abs(sum) / total;
}

// A shape's level and slope in tilt are one group, and its finer changes another.
void add_family(Terms& terms, const std::vector<std::size_t>& shapes, std::size_t orders,
                double first_guess) {
  const std::size_t group = terms.sizes.size();
  terms.sizes.insert(terms.sizes.end(), 2, first_guess);
  for (const std::size_t shape : shapes) {
    const double falling =
        shape == 0
            ? 1
            : std::pow(static_cast<double>(shapes.front() + 1) / static_cast<double>(shape + shape % 2), 2);
    for (std::size_t order = shape == 0 ? 1 : 0; order < orders; ++order) {
      terms.all.push_back({shape, order, group + (order < 2 ? 0 : 1), falling * std::pow(0.5, order)});
    }
  }
}

}  // namespace

Terms choose_terms(const std::vector<Vec3>& directions, Richness richness, Start start) {
  constexpr double alike = 0.7;
  constexpr std::size_t cusp_orders = 5;
  std::array<double, 2 * rt::max_harmonic + 1> coherences{};
  for (std::size_t harmonic = 0; harmonic < coherences.size(); ++harmonic) {
    coherences[harmonic] = coherence(directions, harmonic);
  }
  const auto [steepest, flattest] = std::ranges::minmax(directions, {}, &Vec3::z);
  const std::size_t most_orders =
      rt::tilt_of(flattest) - rt::tilt_of(steepest) > 5 * io::radians_per_degree ? rt::tilt_orders : 1;

  Terms terms;
  for (std::size_t harmonic = rt::max_harmonic; harmonic > 0; --harmonic) {
    terms.meridians = coherences[harmonic] > alike ? harmonic : terms.meridians;
  }
  add_family(terms, {0}, most_orders, 1);
  std::vector<std::size_t> kept{0};
  for (const Family& family : harmonic_families()) {
    std::vector<std::size_t> shapes;
    for (const std::size_t harmonic : family.harmonics) {
      const auto aliases = [&](std::size_t other) {
        return coherences[harmonic + other] > alike ||
               coherences[std::max(harmonic, other) - std::min(harmonic, other)] > alike;
      };
      if ((family.of_seat || richness == Richness::full) && std::ranges::none_of(kept, aliases)) {
        kept.push_back(harmonic);
        shapes.insert(shapes.end(), {rt::cosine_shape(harmonic), rt::sine_shape(harmonic)});
      }
    }
    const bool stiff = richness == Richness::seat && family.harmonics.front() < 3;
    const bool yields_to_cusps = start == Start::cusps && family.harmonics.front() % 3 == 0;
    add_family(terms, shapes, std::min(stiff ? 2 : family.orders, most_orders),
               family.first_guess * (yields_to_cusps ? 0.03 : 1));
  }
  terms.first_cusp = terms.all.size();
  add_family(terms, {rt::cusp_shape}, std::min(cusp_orders, most_orders), start == Start::smooth ? 0 : 3);
  return terms;
}

}  // namespace trammel::probe
