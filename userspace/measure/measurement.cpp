#include "measure/measurement.h"

#include <fmt/core.h>

#include "cycles/write.h"
#include "io/file.h"
#include "io/text.h"
#include "machine/volcomp_table.h"
#include "measure/locate.h"
#include "measure/stations.h"

namespace trammel::measure {
namespace {

constexpr double greatest_shift = 0.005;  // mm, between a feature before a stop and after it

void report_progress(const Job& job, const std::string& what, double fraction) {
  if (job.progress) {
    job.progress(what, fraction);
  }
}

// For short cycles whose logs nobody needs again.
Probe side_probe(const Job& job, const Runner& runner) {
  return [&](const cycles::Plan& plan) {
    return runner(plan, {std::filesystem::path(job.program).replace_extension(".step.ngc")});
  };
}

cycles::Plan whole_plan(const Job& job, const Setup& setup) {
  return plan_for(job.artifact, job.artifact, setup, job.settings);
}

Setup stored_setup(const Job& job) {
  const std::filesystem::path path = setup_path(job.program);
  if (!std::filesystem::exists(path)) {
    io::fail_at({path.string()},
                "there is no such file, so no cycle was begun for these readings and this pose");
  }
  return parse_setup(io::read_text(path), path.string());
}

// An older log must not pass for that of the new cycle.
void store_setup(const Job& job, const Setup& setup) {
  std::filesystem::remove(cycles::log_path(job.program));
  io::write_atomic(setup_path(job.program), format_setup(setup));
}

std::vector<cycles::Hits> touch_again(const Job& job, const Setup& setup, std::size_t feature,
                                      const Runner& runner) {
  return side_probe(job, runner)(plan_for({job.artifact[feature]}, job.artifact, setup, job.settings))
      .stations.at(0);
}

Measurement evaluate(const Job& job, const Setup& setup, const cycles::Log& log) {
  Measurement result{setup, {}, log.tool_length, log.false_trips};
  if (!log.hal_readable) {
    result.warnings.emplace_back(
        "[RS274NGC]HAL_PIN_VARS is off, so the cycle saw neither the tool length nor "
        "volcomp's offset. The readings hold only if volcomp was off.");
  }
  const auto find_all = [&] {
    result.findings.clear();
    for (std::size_t i = 0; i < job.artifact.size(); ++i) {
      result.findings.push_back(finding_from(job.artifact[i], result.setup, log.stations.at(i)));
    }
  };
  find_all();
  // Corners depend on the stylus's diameter, which the spheres have now shown.
  result.setup.ball = effective_stylus(result.findings).value_or(setup.ball);
  find_all();

  std::vector<Vec3> found;
  for (const Finding& finding : result.findings) {
    found.push_back(finding.machine);
  }
  result.setup.placement = metrology::fit_placement(positions_of(job.artifact), found, setup.placement);
  for (const std::size_t odd : suspects(result.findings)) {
    result.warnings.push_back(
        fmt::format("feature {} differs from the others in form or size. Clean it and "
                    "measure again.",
                    io::excerpt(job.artifact[odd].name)));
  }
  return result;
}

Measurement probe_all(const Job& job, const Setup& setup, const Runner& runner, bool resume) {
  const auto progress = [&](std::size_t done, std::size_t total) {
    report_progress(job, "Probing", static_cast<double>(done) / static_cast<double>(total));
  };
  cycles::Log log = runner(whole_plan(job, setup), {job.program, resume, progress});
  for (const std::size_t odd : suspects(evaluate(job, setup, log).findings)) {
    report_progress(job, "Probing " + io::printable(job.artifact[odd].name) + " again", 1);
    log.stations[odd] = touch_again(job, setup, odd, runner);
  }
  return evaluate(job, setup, log);
}

}  // namespace

Runner runner_on(machine::Controller& controller) {
  return [&controller](const cycles::Plan& plan, const cycles::RunOptions& options) {
    cycles::Log log = cycles::run(controller, plan, options);
    if (!log.hal_readable && !machine::instances(machine::volcomp_tables()).empty()) {
      io::fail(
          "[RS274NGC]HAL_PIN_VARS is off, so a cycle cannot read volcomp's offset, and would count its "
          "correction twice. Remove that line from the INI file.");
    }
    return log;
  };
}

std::filesystem::path setup_path(const std::filesystem::path& program) {
  return std::filesystem::path(program).replace_extension(".toml");
}

Measurement measure(const Job& job, const Runner& runner, const std::optional<Vec3>& above_first) {
  report_progress(job, "Locating", 0);
  const Probe probe = side_probe(job, runner);
  Setup rough = job.setup;
  rough.margin = job.search;
  if (above_first) {
    rough.placement = placement_below(*above_first, job.artifact, rough, job.settings, probe);
  }
  // From here on, what an earlier cycle left no longer tells where the artifact is.
  const Probe forgetting = [&](const cycles::Plan& plan) {
    cycles::Log log = probe(plan);
    std::filesystem::remove(setup_path(job.program));
    return log;
  };
  Setup setup = locate(job.artifact, rough, job.settings, forgetting);
  setup.margin = job.setup.margin;
  store_setup(job, setup);
  return probe_all(job, setup, runner, false);
}

Measurement resume(const Job& job, const Runner& runner) {
  const Setup setup = stored_setup(job);
  const std::filesystem::path path = cycles::log_path(job.program);
  const cycles::Log kept =
      std::filesystem::exists(path) ? cycles::read_log(path, whole_plan(job, setup)) : cycles::Log{};
  if (!kept.stations.empty() && !kept.complete) {
    const std::size_t last = kept.stations.size() - 1;
    const Feature& feature = job.artifact[last];
    const Finding before = finding_from(feature, setup, kept.stations[last]);
    const Finding now = finding_from(feature, setup, touch_again(job, setup, last, runner));
    const double shift = norm(now.uncompensated - before.uncompensated);
    if (shift > greatest_shift + 2 * before.scatter) {
      io::fail(
          "{} is {:.4f} mm from where it was before the stop: the artifact or the home position has moved. "
          "Measure this pose afresh, without --resume.",
          io::excerpt(feature.name), shift);
    }
  }
  return probe_all(job, setup, runner, true);
}

void write_cycle(const Job& job) {
  Setup setup = job.setup;
  setup.margin = job.search;
  const std::string text = cycles::write_program(whole_plan(job, setup),
                                                 {cycles::log_path(std::filesystem::absolute(job.program))});
  store_setup(job, setup);
  io::write_atomic(job.program, text);
}

Measurement collect(const Job& job) {
  const Setup setup = stored_setup(job);
  const cycles::Plan plan = whole_plan(job, setup);
  const std::filesystem::path path = cycles::log_path(job.program);
  if (!std::filesystem::exists(path)) {
    io::fail_at({path.string()}, "there is no such log. Run {} in LinuxCNC first.", job.program.string());
  }
  const cycles::Log log = cycles::read_log(path, plan);
  cycles::require_complete(log, plan);
  return evaluate(job, setup, log);
}

std::vector<identify::Reading> readings_of(const Measurement& measurement, const Artifact& artifact,
                                           const std::string& pose, std::optional<double> temperature) {
  std::vector<identify::Reading> readings;
  for (std::size_t i = 0; i < artifact.size(); ++i) {
    readings.push_back({pose, artifact[i].name, measurement.findings.at(i).uncompensated,
                        measurement.tool_length, temperature});
  }
  return readings;
}

}  // namespace trammel::measure
