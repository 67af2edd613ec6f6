#pragma once

// One pose of an artifact, measured: the cycles, and the files that they leave. Failures throw io::Error.

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cycles/run.h"
#include "identify/readings.h"
#include "measure/artifact.h"
#include "measure/findings.h"
#include "measure/setup.h"

namespace trammel::measure {

struct Job {
  Artifact artifact;
  std::filesystem::path program;  // the .ngc; its log and its setup lie beside it
  Setup setup{};                  // with the rough placement
  double search = 5;              // how far off that placement may be, mm
  cycles::Settings settings{};
  std::function<void(const std::string& what, double fraction)> progress{};
};

struct Measurement {
  Setup setup;
  std::vector<Finding> findings;  // one a feature
  double tool_length = 0;
  int false_trips = 0;
  std::vector<std::string> warnings{};
};

// cycles::run on some machine.
using Runner = std::function<cycles::Log(const cycles::Plan& plan, const cycles::RunOptions& options)>;

Runner runner_on(machine::Controller& controller);

std::filesystem::path setup_path(const std::filesystem::path& program);

// Locates the artifact and probes every feature. With `above_first`, the probe is there, just above the first
// feature, and the rough placement's origin is not used.
Measurement measure(const Job& job, const Runner& runner, const std::optional<Vec3>& above_first = {});
// Goes on from where measure() was stopped, once it has seen that the artifact is still where it was.
Measurement resume(const Job& job, const Runner& runner);

// Writes a cycle for the rough placement, to be run by hand. collect() reads its log, or that of measure().
void write_cycle(const Job& job);
Measurement collect(const Job& job);

std::vector<identify::Reading> readings_of(const Measurement& measurement, const Artifact& artifact,
                                           const std::string& pose, std::optional<double> temperature = {});

}  // namespace trammel::measure
