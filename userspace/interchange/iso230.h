#pragma once

// The positioning figures of ISO 230-2, in mm. One that the runs cannot give is NaN.

#include <string>
#include <vector>

#include "interchange/runs.h"
#include "report/page.h"

namespace trammel::interchange {

struct DirectionFigures {
  double accuracy = 0;               // A
  double systematic = 0;             // E
  double repeatability = 0;          // R
  std::vector<double> means{};       // one a target; empty if nothing ran this way
  std::vector<double> deviations{};  // sample standard deviations
};

struct Iso230 {
  double accuracy = 0;       // A
  double reversal = 0;       // B
  double systematic = 0;     // E
  double mean_range = 0;     // M
  double repeatability = 0;  // R
  double mean_reversal = 0;
  DirectionFigures forward{};
  DirectionFigures reverse{};
  std::vector<double> targets{};
  std::vector<std::string> warnings{};
};

// With runs in one direction only, A, E and R are that direction's.
Iso230 iso230(const Runs& runs);

void add_iso230(report::Page& page, const Iso230& figures);

}  // namespace trammel::interchange
