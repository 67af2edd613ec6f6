// Moves a program's side cuts towards the wall by as much as the tool will bend away.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "deflection/survey.h"

namespace trammel::deflection {

struct Options {
  stock::Setup setup{};         // it may have no stock if there is an allowance
  std::vector<Job> roughing{};  // run on the stock first
  double allowance = 0;         // mm of material on every wall; 0 takes it from the stock
  int side = 0;                 // with an allowance, as Engagement::side; 0 finds it
  std::optional<int> tool{};    // by default the last of the model's diameter
  double lower = -0.05;         // the tolerance, in mm of material left
  double upper = 0.05;
  std::optional<double> max_shift{};  // by default an eighth of the diameter
  double accuracy = 0.001;            // mm by which a new block may miss its stations
};

struct Correction {
  std::string text;  // the new program
  int tool = 0;
  std::vector<Pass> passes;
  std::size_t moves_before = 0;
  std::size_t moves_after = 0;
  double wall_length = 0;    // mm of path that makes a wall on one side
  double largest_shift = 0;  // mm, as are the next two
  double deepest_cut = 0;
  double widest_band = 0;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// Throws io::Error.
Correction correct(const Job& job, const Model& model, const Options& options);

}  // namespace trammel::deflection
