#pragma once

// What the `probe` commands share.

#include <optional>
#include <string>

#include "cli/command.h"
#include "cli/probing_options.h"
#include "machine/controller.h"
#include "probe/fit.h"
#include "probe/procedure.h"

namespace trammel::cli {

// --sphere, --ring and --ball.
class GaugeOptions {
 public:
  void declare(Options& options);
  // What was not given comes from `known`. Throws UsageError if something is still missing.
  [[nodiscard]] probe::Gauge gauge(const std::optional<probe::Gauge>& known = {}) const;
  [[nodiscard]] bool names_a_gauge() const { return sphere_ || ring_; }

 private:
  std::optional<double> sphere_;
  std::optional<double> ring_;
  std::optional<double> ball_;
};

// Those, and where the gauge stands.
class SiteOptions {
 public:
  void declare(Options& options);
  // What was not given comes from `known`, unless another gauge was named.
  [[nodiscard]] probe::Search search(const machine::Status& status,
                                     const std::optional<probe::Model>& known = {}) const;

 private:
  GaugeOptions gauge_;
  std::optional<Vec3> at_;
  std::optional<Vec3> stem_;
  std::optional<double> stem_diameter_;
  std::optional<double> clearance_;
};

// The instance whose corrections the cycles log.
inline constexpr const char* lobecomp_instance = "lobecomp.0";

[[nodiscard]] bool lobecomp_is_loaded();
[[nodiscard]] std::optional<probe::Model> probe_map_in_force();
// Throws io::Error if lobecomp knows the probe's tool number and another tool is in the spindle.
void require_probe_in_spindle(const machine::Status& status, const char* tool_pin);

// Runs cycles from the file `program`, and shows their progress.
[[nodiscard]] probe::Prober prober_on(machine::Controller& controller, const Path& program,
                                      const Context& context);

[[nodiscard]] Summary summary_of(const probe::Fit& fit);

}  // namespace trammel::cli
