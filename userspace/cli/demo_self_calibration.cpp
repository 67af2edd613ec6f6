#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/calibration_demo.h"
#include "io/paths.h"
#include "io/text.h"
#include "machine/controller.h"
#include "measure/poses.h"
#include "measure/virtual_artifact.h"
#include "metrology/fits.h"

namespace trammel::cli {
namespace {

class DemoSelfCalibration : public CalibrationDemo {
  static constexpr double steel = 11.5e-6;  // per kelvin

  // Six poses would take a quarter of an hour at the mill's own speed.
  [[nodiscard]] std::vector<machine::IniSetting> ini() const override { return measure::quick_mill(); }

  Evidence probe(const Context& context, machine::Controller& controller) override {
    const Path examples = io::data_dir() / "configs/artifacts";
    const measure::Artifact drawing =
        measure::read_artifact(examples / "ball-plate.csv", io::Units::Millimetre);
    const std::vector<measure::Pose> poses = measure::parse_poses(
        io::read_text(examples / "ball-plate-poses.csv"), "ball-plate-poses.csv", io::Units::Millimetre);
    Evidence evidence{
        {}, {{}, identify::read_lengths(examples / "ball-plate-lengths.csv", io::Units::Millimetre), steel}};

    for (std::size_t i = 0; i < poses.size(); ++i) {
      const measure::Pose& pose = poses[i];
      const double temperature = 22 + 0.5 * static_cast<double>(i);
      context.note(fmt::format("Pose {} of {}, at {} °C. {}", i + 1, poses.size(), temperature,
                               measure::instruction_for(pose)));
      measure::Job job{drawing, folder() / (pose.name + ".ngc")};
      job.setup.placement = measure::placement_of(pose);
      const Vec3 middle{380, 215, i == 0 ? -350.0 : i == 1 ? -150.0 : -250.0};
      job.setup.placement.origin =
          middle - metrology::turn(job.setup.placement, metrology::centroid(measure::positions_of(drawing)));
      job.setup.margin = 0.6;
      job.search = 1.5;
      job.settings = {.traverse_feed = 60'000, .fast_feed = 1200, .slow_feed = 30, .back_off = 0.04};
      job.progress = [&](const std::string& what, double fraction) { context.progress(what, fraction); };
      const metrology::Placement by_eye = metrology::placement_from({0.7, -0.5, 0.3}, {0.001, 0.002, -0.004});
      controller.mdi("G53 G0 Z0");
      machine::plant::place(measure::bodies_of(as_made(drawing, evidence.artifact.lengths, temperature),
                                               metrology::compose(job.setup.placement, by_eye)));
      const measure::Measurement result = measure::measure(job, measure::runner_on(controller));
      context.warn(result.warnings);
      const std::vector<identify::Reading> readings =
          measure::readings_of(result, drawing, pose.name, temperature);
      evidence.readings.insert(evidence.readings.end(), readings.begin(), readings.end());
    }
    return evidence;
  }

  // Balls lie up to 0.15 mm from the drawing, except those whose distances the file of lengths gives.
  static measure::Artifact as_made(measure::Artifact plate, const std::vector<identify::KnownLength>& lengths,
                                   double temperature) {
    double phase = 0;
    for (measure::Feature& ball : plate) {
      const auto ends_here = [&](const auto& length) {
        return length.feature_a == ball.name || length.feature_b == ball.name;
      };
      phase += 2.4;
      if (std::ranges::none_of(lengths, ends_here)) {
        ball.position += Vec3{std::sin(phase), std::sin(1.7 * phase), std::sin(2.9 * phase)} * 0.15;
      }
      ball.position *= 1 + steel * (temperature - 20);
    }
    return plate;
  }
};

const Register<DemoSelfCalibration> demo_self_calibration_command{
    "demo self-calibration", "Calibrate a simulated mill from a home-made ball plate and three lengths"};

}  // namespace
}  // namespace trammel::cli
