#pragma once

#include <string>
#include <vector>

#include "identify/fit.h"

namespace trammel::identify {

struct Outlier {
  io::Location where;
  std::string message;   // what is wrong, and what to do
  bool serious = false;  // far enough out to spoil the table
};

// The readings and known lengths that disagree with the rest, worst first. Suspects are taken out in turn and
// the rest fitted again, so that several cannot hide each other.
std::vector<Outlier> find_outliers(const Fit& fit);

}  // namespace trammel::identify
