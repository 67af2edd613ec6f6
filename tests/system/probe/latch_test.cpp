#include <gtest/gtest.h>

#include <algorithm>

#include "io/file.h"
#include "io/text.h"
#include "machine/hal_stream.h"
#include "numeric/statistics.h"
#include "probe/bore_macro.h"
#include "system/probe/probe_rig.h"

namespace trammel::test {
namespace {

constexpr double cusp = 17;  // degrees; the probe is latest there

TEST(Lobecomp, CorrectsParametersAndLogsOnlyForTheProbesOwnTouches) {
  ProbeRig rig;
  rig.enter_bore();
  const double raw = rig.bore_radius(cusp);
  EXPECT_EQ(rig.correction(), Vec3{});
  ProbeRig::load_sample_map();
  const double corrected = rig.bore_radius(cusp);
  EXPECT_GT(raw - corrected, 0.004);
  EXPECT_NEAR(dot(rig.hal.get_xyz("lobecomp.0.raw") - bore_centre, level_direction(cusp)), raw, 0.0006);
  EXPECT_LT(norm(rig.hal.get_xyz("lobecomp.0.corrected") - rig.controller.status().probed_position), 1e-9);

  // In inches, under a work offset.
  const io::TempDir folder;
  rig.move_to(bore_centre);
  rig.run(fmt::format(
      "G10 L2 P1 X150 Y60 Z-40\nG20 G0 X0.465\n(PROBEOPEN {0}/probe)\nG38.2 X0.48 F4\n(PROBECLOSE)\n"
      "(LOGOPEN,{0}/log)\n(LOG,#5061)\n(LOGCLOSE)\nG0 X0\nG21 G10 L2 P1 X0 Y0 Z0",
      folder.path().string()));
  ASSERT_LT(rig.correction().x, -0.002);
  for (const char* file : {"probe", "log"}) {
    EXPECT_NEAR(std::stod(contents(folder / file)) * 25.4, rig.hal.get("lobecomp.0.corrected-x") - 150, 3e-5)
        << file;
  }

  rig.hal.set("lobecomp.0.whole-pretravel", 1);
  EXPECT_NEAR(rig.bore_radius(cusp) + rig.bore_radius(cusp + 180), 24, 0.0015);
  rig.hal.set("lobecomp.0.whole-pretravel", 0);

  rig.hal.set("lobecomp.0.enable", 0);
  EXPECT_NEAR(rig.bore_radius(cusp), raw, 0.0006);
  rig.hal.set("lobecomp.0.enable", 1);

  // A tool setter on the same input, fast enough for the probe's delay to count.
  machine::plant::place({machine::plant::tool_setter({150, 60, -60}, 20, 30)});
  rig.controller.mdi("M61 Q1");
  rig.move_to({150, 60, -59.5});
  EXPECT_NEAR(rig.g38("G38.2", {150, 60, -61}, 200).z, -60.0017, 0.0017);
  EXPECT_EQ(rig.correction(), Vec3{});
  EXPECT_TRUE(contains(trammel_output({"status"}), "the probe is tool 99, and tool 1 is in the spindle"));
}

TEST(Lobecomp, LeavesReleasesAloneAndIgnoresBounce) {
  ProbeRig rig;
  ProbeRig::load_sample_map();
  rig.enter_bore();
  const Vec3 direction = level_direction(cusp);
  for (const char* code : {"G38.4", "G38.5"}) {
    rig.bore_radius(cusp, 120);
    const Vec3 released = rig.g38(code, bore_centre + direction * 11.9, 30);
    EXPECT_LT(norm(released - rig.hal.get_xyz("lobecomp.0.raw")), 1e-9) << code;
  }

  // The probe chatters while the machine is still stopping. Early versions of LinuxCNC 2.9 call that an
  // error.
  const double clean = rig.bore_radius(cusp);
  rig.move_to(bore_centre + direction * 11.9);
  for (const char* axis : {"x", "y"}) {
    rig.hal.set(fmt::format("ini.{}.max_acceleration", axis), 20);
  }
  rig.wait_cycles(20);
  machine::plant::set("probe-bounce", 0.008);
  const double trips = rig.hal.get("lobecomp.0.trips");
  const std::string error = error_from([&] { rig.g38("G38.2", bore_centre + direction * 12.1, 30); });
  EXPECT_TRUE(error.empty() || contains(error, "non-probe move")) << error;
  const machine::Status status =
      rig.controller.wait_until([](const machine::Status& now) { return now.in_position; }, "the stop");
  EXPECT_NEAR(dot(status.probed_position - bore_centre, direction), clean, 0.0006);
  EXPECT_EQ(rig.hal.get("lobecomp.0.trips"), trips + 1);
}

// Logs G38.2 and G38.4 moves as a user would, and fits them from files.
TEST(Lobecomp, AMapFromLoggedReleasesMakesG384Round) {
  ProbeRig rig;
  rig.enter_bore();
  const auto release_at = [&rig](double azimuth) {
    rig.move_to(bore_centre + level_direction(azimuth) * 11.8);
    rig.wait_cycles(4);
    rig.g38("G38.2", bore_centre + level_direction(azimuth) * 12.2, 600);
    return rig.g38("G38.4", bore_centre + level_direction(azimuth) * 11.9, 30);
  };
  const auto row = [](const Vec3& at, const Vec3& d) {
    return fmt::format("{},{},{},{},{},0,30\n", at.x, at.y, at.z, d.x, d.y);
  };
  std::string trips = "x,y,z,dx,dy,dz,feed\n";
  std::string releases = trips;
  for (int i = 0; i < 20; ++i) {
    const Vec3 direction = level_direction(18 * i);
    releases += row(release_at(18 * i), -direction);
    trips += row(bore_centre + direction * rig.bore_radius(18 * i), direction);
  }
  const auto lobing = [&] {
    std::vector<Vec3> points;
    for (int i = 0; i < 6; ++i) {
      points.push_back(release_at(cusp + 4 + 60 * i));
    }
    return numeric::range(metrology::fit_circle(points).residuals);
  };
  const double before = lobing();
  const io::TempDir folder;
  trammel_output({"probe", "fit", folder.write("trips.csv", trips), "--releases",
                  folder.write("releases.csv", releases), "--ring=30", "--ball=6", "-o",
                  folder / "probe.toml"});
  trammel_output({"load", folder / "probe.toml"});
  EXPECT_GT(before, 0.005);
  EXPECT_LT(lobing(), 0.3 * before);
}

TEST(Lobecomp, FollowsTheSpindleAndComposesWithVolcomp) {
  ProbeRig rig;
  const auto roundness = [&rig] { return probe::measure_bore(rig.controller, test_bore, bore_centre, 40); };
  ProbeRig::load_sample_map();
  machine::plant::set("spindle-turned", 45 * std::numbers::pi / 180);
  EXPECT_GT(roundness().out_of_roundness, 0.008) << "the map no longer fits";
  rig.hal.set("lobecomp.0.spindle-angle", -45.0 / 360);
  rig.hal.set("lobecomp.0.spindle-angle-scale", -360);

  // Uncompensated, this machine is 0.1 mm off at the bore, and makes it 7 µm oval.
  for (const std::string component : {"simplant.0.", "volcomp.0."}) {
    rig.hal.set(component + "scale-x", 0.0004);
    rig.hal.set(component + "squareness-xy", 0.0005);
  }
  const probe::Bore bore = roundness();
  EXPECT_LT(bore.out_of_roundness, 0.002);
  EXPECT_GT(norm(rig.hal.get_xyz("volcomp.0.offset")), 0.08);
  EXPECT_LT(norm(bore.circle.centre - bore_centre), 0.007) << "the ball is 5 µm off the spindle's axis";
}

TEST(Lobecomp, CausesNoFollowingErrorAndNoKickUnderATightLimit) {
  constexpr double limit = 0.003;
  machine::SimulationOptions options = lobing_mill();
  for (const char* joint : {"JOINT_0", "JOINT_1", "JOINT_2"}) {
    options.ini.push_back({joint, "MIN_FERROR", fmt::format("{}", limit)});
    options.ini.push_back({joint, "FERROR", fmt::format("{}", limit)});
  }
  options.hal.insert(options.hal.end(),
                     {"loadrt sampler depth=60000 cfg=fffff", "addf sampler.0 servo-thread",
                      "setp sampler.0.enable 0", "net x-motion-cmd => sampler.0.pin.0",
                      "net x-drive-cmd => sampler.0.pin.1", "net x-drive-fb => sampler.0.pin.2",
                      "net x-motion-fb => sampler.0.pin.3", "net x-probe-fb => sampler.0.pin.4"});
  ProbeRig rig(options);
  ProbeRig::load_sample_map();
  rig.enter_bore();
  rig.move_to(bore_centre + level_direction(cusp) * 11.9);
  machine::HalStream stream(rig.hal, machine::sampler_key);
  rig.hal.set("sampler.0.enable", 1);
  rig.g38("G38.2", bore_centre + level_direction(cusp) * 12.1, 60);
  rig.wait_cycles(20);
  rig.hal.set("sampler.0.enable", 0);

  int shifted = 0;
  std::vector<double> last;
  for (std::vector<double> now; stream.read(now); last = now) {
    if (last.empty()) {
      continue;
    }
    // The drive gets motion's command, which only goes forward at the feed; a PID loop sees it come back.
    ASSERT_EQ(now[1], now[0]);
    ASSERT_NEAR(now[1] - last[1], 0.0005, 0.0005 + 1e-9);
    ASSERT_NEAR(now[2], last[1], 1e-9);
    ASSERT_NEAR(now[3], last[1], 1e-9);
    shifted += now[4] != now[3] ? 1 : 0;
  }
  EXPECT_EQ(shifted, 1);
  EXPECT_NEAR(rig.correction().x, -0.95 * limit, 1e-6);
  EXPECT_TRUE(std::ranges::any_of(rig.controller.take_messages(), &machine::Message::is_partial_correction));
  EXPECT_TRUE(contains(trammel_output({"status"}), "cut short"));
  for (const double feed : {30, 600, 3000}) {
    rig.bore_radius(cusp + 120, feed);
  }
  EXPECT_EQ(rig.controller.status().power, machine::Power::on);
}

TEST(Lobecomp, SharesLoadRollbackAndStatusWithVolcomp) {
  ProbeRig rig;
  rig.enter_bore();
  const auto shift = [&rig] {
    rig.bore_radius(cusp);
    return norm(rig.correction());
  };
  const io::TempDir folder;
  const auto with_cusps = [&folder](const char* height) {
    return folder.write("other.toml",
                        io::replaced(contents(sample_path("probe.toml")), "0.013819809", height));
  };
  EXPECT_TRUE(contains(trammel_output({"status"}), "no map"));
  ProbeRig::load_sample_map();
  const double first = shift();
  trammel_output({"load", with_cusps("0.03")});
  EXPECT_GT(shift(), first + 0.005);
  EXPECT_TRUE(contains(trammel_output({"status"}), "other.toml"));
  EXPECT_TRUE(contains(run_trammel({"load", with_cusps("3")}).err, "max-correction"));
  trammel_output({"rollback", "--instance=lobecomp.0"});
  EXPECT_NEAR(shift(), first, 1e-6);
  EXPECT_FALSE(rig.hal.get_bit("volcomp.0.table-loaded"));
  trammel_output({"load", "--clear", "--instance=lobecomp.0"});
  EXPECT_EQ(shift(), 0);
}

TEST(Lobecomp, PutsItsMapBackAtTheNextStart) {
  machine::Simulation simulation(lobing_mill());
  ProbeRig::load_sample_map();
  const double id = machine::HalClient().get("lobecomp.0.table-id");
  ASSERT_NE(id, 0);
  simulation.restart();
  machine::Controller controller;
  const machine::HalClient hal;
  controller.wait_until([&](const machine::Status&) { return hal.get("lobecomp.0.table-id") == id; },
                        "the map");
}

}  // namespace
}  // namespace trammel::test
