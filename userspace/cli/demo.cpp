#include <fmt/core.h>

#include "cli/calibration_demo.h"
#include "io/paths.h"
#include "measure/virtual_artifact.h"

namespace trammel::cli {
namespace {

class Demo : public CalibrationDemo {
  Evidence probe(const Context& context, machine::Controller& controller) override {
    const measure::Artifact artifact =
        measure::read_artifact(io::data_dir() / "configs/artifacts/columns-17.csv", io::Units::Millimetre);
    context.note(fmt::format("Probing {} columns, placed by eye", artifact.size()));
    // The measurement is told where the artifact should be, and it is not quite there.
    const Vec3 intended{150, 40, -260};
    machine::plant::place(measure::bodies_of(
        artifact, metrology::placement_from(intended + Vec3{1.3, -0.9, 0.6}, {0.001, -0.002, 0.008})));
    measure::Job job{artifact, folder() / "cycle.ngc"};
    job.setup.placement.origin = intended;
    job.setup.margin = 0.3;
    job.search = 2;
    job.settings = {.traverse_feed = 15'000, .fast_feed = 900, .slow_feed = 30, .back_off = 0.04};
    job.progress = [&](const std::string& what, double fraction) { context.progress(what, fraction); };
    const measure::Measurement result = measure::measure(job, measure::runner_on(controller));
    context.warn(result.warnings);
    return {measure::readings_of(result, artifact, "1"), {measure::certificate_of(artifact)}};
  }
};

const Register<Demo> demo_command{"demo",
                                  "Calibrate a simulated mill in LinuxCNC, from probing to the report"};

}  // namespace
}  // namespace trammel::cli
