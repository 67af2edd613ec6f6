// Accuracy and time of identification from simulated readings at 0.5 µm noise, over many seeds.

#include "identify/identify.h"

#include <fmt/core.h>

#include <ctime>
#include <functional>

#include "numeric/statistics.h"
#include "support/hidden_machine.h"

namespace {

using namespace trammel;
using test::HiddenMachine;

void study(const char* name, const std::function<HiddenMachine(unsigned)>& make,
           const std::vector<identify::CertifiedPoint>& points, const std::vector<test::Pose>& poses,
           bool certified, unsigned seeds) {
  std::vector<double> removed;
  std::vector<double> after;
  std::vector<double> seconds;
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const HiddenMachine machine = make(seed);
    const auto artifact =
        certified ? identify::Artifact{points} : identify::Artifact{{}, test::three_lengths(points)};
    const auto readings = test::probe(machine, points, poses, 0.0005, seed);
    const std::clock_t start = std::clock();
    const identify::Identification result = identify::identify(readings, artifact);
    seconds.push_back(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    const test::Verdict verdict = test::judge(machine, result);
    removed.push_back(verdict.before > 1e-6 ? 100 * verdict.removed() : 0);
    after.push_back(1000 * verdict.after);
  }
  fmt::print("{:44}{:6}{:9.1f}{:7.1f}{:9.2f}{:7.2f}{:8.2f}\n", name, seeds, numeric::median(removed),
             numeric::quantile(removed, 0), numeric::median(after), numeric::quantile(after, 1),
             numeric::median(seconds));
}

}  // namespace

int main() {
  const auto columns = test::seventeen_columns();
  const std::vector<test::Pose> once{{{380, 215, -250}, {0.1, -0.2, 1.5}}};
  const auto hot = [](unsigned /*seed*/) { return HiddenMachine::paper_hot(); };
  const auto perfect = [](unsigned /*seed*/) { return HiddenMachine{}; };
  fmt::print("{:44}{:>6}{:>16}{:>16}{:>8}\n{:50}{:>16}{:>16}\n", "Worst distance error", "seeds", "% removed",
             "\u00B5m left", "CPU s", "", "median  least", "median   most");
  study("Paper's hot machine, 17 columns, one pose", hot, columns, once, true, 100);
  study("Perfect machine, 17 columns, one pose", perfect, columns, once, true, 100);
  study("21 errors, 17 columns, one pose", HiddenMachine::with_21_errors, columns, once, true, 20);
  study("21 errors, 17 columns, six poses", HiddenMachine::with_21_errors, columns, test::six_poses(), true,
        10);
  study("21 errors, six poses, three lengths only", HiddenMachine::with_21_errors, columns, test::six_poses(),
        false, 20);
  study("Perfect, six poses, three lengths only", perfect, columns, test::six_poses(), false, 20);
  study("21 errors, a grid of 540 points", HiddenMachine::with_21_errors,
        test::grid_of({700, 400, 450}, 12, 9, 5), once, true, 5);
}
