#pragma once

#include <string>
#include <vector>

#include "thermal/readings.h"
#include "thermal/terms.h"

namespace trammel::thermal {

struct BodyTwice {
  std::string name;
  Readings cold;
  Readings warm;
};

// The expansion of the axes between two probings of the bodies of one rigid artifact. `change` gives
// the change of squareness where it was measured. If the artifact was `remounted`, its turn is found
// from the slopes of all faces and taken out. An axis that the bodies do not span is left unseen.
// Throws io::Error if a touch does not fit.
Estimates fit_expansion(const std::vector<BodyTwice>& bodies, const Estimates& change, bool remounted);

}  // namespace trammel::thermal
