#include <fmt/core.h>
#include <gtest/gtest.h>

#include "io/file.h"
#include "io/ini.h"
#include "io/units.h"
#include "linearize/apt.h"
#include "machine/hal_stream.h"
#include "support/files.h"
#include "support/run.h"
#include "support/trunnion.h"
#include "system/rig.h"

namespace trammel {
namespace {

machine::SimulationOptions sampled_xyzac() {
  machine::SimulationOptions options;
  options.config = machine::sim_config("xyzac");
  options.hal = {"loadrt sampler depth=200000 cfg=fffffs", "addf sampler.0 servo-thread",
                 "net x-joint-pos sampler.0.pin.0",        "net y-joint-pos sampler.0.pin.1",
                 "net z-joint-pos sampler.0.pin.2",        "net a-position sampler.0.pin.3",
                 "net c-position sampler.0.pin.4",         "net motion-type sampler.0.pin.5"};
  return options;
}

/// The furthest that the tip gets from the polyline in any servo cycle of a cut.
double sampled_deviation(test::Rig& rig, machine::HalStream& samples, const std::string& program,
                         const std::vector<Vec3>& points) {
  const io::TempDir folder;
  rig.controller.run(folder.write("joints.ngc", program));
  const double tool_length = rig.controller.status().tool_offset.z;
  double worst = 0;
  int cycles = 0;
  for (std::vector<double> joints; samples.read(joints);) {
    if (joints[5] == 2) {
      const Vec3 tip = test::Trunnion{}.tip({{joints[0], joints[1], joints[2] - tool_length},
                                             Vec3{joints[3], 0, joints[4]} * io::radians_per_degree});
      double least = INFINITY;
      for (std::size_t index = 1; index < points.size(); ++index) {
        least = std::min(least, distance_to(gcode::make_line({points[index - 1]}, {points[index]}), tip));
      }
      worst = std::max(worst, least);
      ++cycles;
    }
  }
  EXPECT_GT(cycles, 500);
  EXPECT_EQ(samples.overruns(), 0);
  fmt::print("worst of {} servo cycles: {:.2f} um\n", cycles, 1000 * worst);
  return worst;
}

TEST(LinearizeRun, TheTipKeepsItsToleranceInEveryServoCycle) {
  test::Rig rig(sampled_xyzac());
  machine::HalStream samples(rig.hal, machine::sampler_key);
  const io::TempDir folder;
  const auto near_pole = rig.simulation.folder() / "near-pole.ngc";
  const std::vector<Vec3> line{{75.2110, -51.4295, 228.6808}, {74.5130, -50.5510, 228.6857}};
  const auto converted = [&](const char* tolerance) {
    return test::trammel_output(
        {"linearize", near_pole, "--running", "--tolerance", tolerance, "--blend", "0.002"});
  };
  EXPECT_GT(sampled_deviation(rig, samples, converted("100"), line), 10);
  EXPECT_LE(sampled_deviation(rig, samples, converted("0.01"), line), 0.01 + 0.002);

  // As AXIS runs a filter.
  const auto dome = rig.simulation.folder() / "dome.apt";
  const std::string filter = io::Ini::read(rig.simulation.ini()).text("FILTER", "apt").value_or("");
  const io::ProcessResult filtered =
      io::run_process({"sh", "-c", fmt::format("PATH=bin:$PATH; {} '{}'", filter, dome.string())},
                      {.folder = rig.simulation.folder()});
  ASSERT_EQ(filtered.status, 0) << filtered.err;
  std::vector<Vec3> points;
  for (const linearize::Step& step : linearize::parse_apt(test::contents(dome), "dome.apt").steps) {
    if (step.kind == linearize::Step::Kind::move) {
      points.push_back(step.tip);
    }
  }
  EXPECT_LE(sampled_deviation(rig, samples, filtered.out, points), 0.005 + 0.005);
}

TEST(LinearizeRun, LinuxCncsSamplesPassTheIndependentJudge) {
  const auto judge = test::shared_path("judges/judge-linearize");
  if (!judge) {
    GTEST_SKIP() << "../shared/judges is not there";
  }
  const io::TempDir folder;
  for (const auto& [name, blocks] :
       {std::pair{"impeller-7bl-xyzac.ngc", "6800"}, {"boat-xyzac.ngc", "2900"}}) {
    const std::string path =
        machine::sample_config(std::string("sim/axis/vismach/5axis/table-rotary-tilting/demos/") + name);
    test::trammel_output({"linearize", path, "-o", folder / "out.ngc", "--kins", "xyzac-trt", "--y-offset=20",
                          "--z-offset=10", "--tolerance=0.002"});
    const io::ProcessResult verdict =
        io::run_process({*judge, path, folder / "out.ngc", "--y-offset=20", "--z-offset=10",
                         "--tolerance=0.002", "--max-blocks", blocks});
    EXPECT_EQ(verdict.status, 0) << verdict.out << verdict.err;
  }
}

}  // namespace
}  // namespace trammel
