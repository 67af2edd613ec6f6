#pragma once

// Fits a LobeMap by sparse Bayesian regression. Its terms come in families, such as the sixth harmonic
// or the cusps. Each family has a prior size, and the sizes and the noise are those that make the data
// most likely (MacKay's updates). So a family that the data do not show shrinks to nothing.

#include <vector>

#include "probe/terms.h"
#include "realtime/lobe_map.h"
#include "realtime/vec3.h"

namespace trammel::probe {

struct Sample {
  Vec3 direction{};              // into the surface, in the probe's frame
  double value = 0;              // pre-travel, mm
  bool fast = false;             // fast touches may scatter more
  std::vector<double> others{};  // further causes, each of size about 1; as many in every sample
};

struct Regression {
  rt::LobeMap map{};
  std::vector<double> others{};            // mm for each of Sample::others...
  std::vector<double> other_deviations{};  // ...and its standard uncertainty
  std::vector<double> residuals{};         // mm, one a sample
  std::vector<double> leverages{};         // from 0 to 1: the sample's own share in its fitted value
  std::vector<double> noises{};            // mm: the standard deviation of each sample
  double noise = 0;                        // that of the slow ones
  double freedom = 0;                      // the effective number of terms
  std::size_t meridians = 0;               // as in Terms
};

[[nodiscard]] Regression regress(const std::vector<Sample>& samples, Richness richness);

}  // namespace trammel::probe
