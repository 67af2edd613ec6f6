// gaugescan and `trammel gauge` as halcmd's user meets them, with no machine.

#include <gtest/gtest.h>

#include <chrono>
#include <thread>

#include "io/text.h"
#include "machine/gauge_recorder.h"
#include "machine/simulation.h"
#include "support/fake_gauge.h"
#include "support/run.h"

namespace trammel {
namespace {

bool comes_true(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

TEST(GaugeInHal, ASerialGaugeReachesHalsamplerAndLostSamplesVoidARecording) {
  const io::TempDir folder;
  test::FakeGauge gauge(folder / "port");
  machine::SimulationOptions options;
  options.hal = {"loadrt threads name1=servo period1=1000000",
                 "loadrt gaugescan depth=200",
                 "addf gaugescan.0 servo",
                 "loadusr -W trammel gauge --timeout 3 mitutoyo:" + (folder / "port").string(),
                 "net value gauge.0.value => gaugescan.0.in",
                 "net valid gauge.0.valid => gaugescan.0.valid",
                 "net age gauge.0.age => gaugescan.0.age",
                 "setp gaugescan.0.pos-z 12.5",
                 "setp gaugescan.0.scale -2",
                 "start"};
  const machine::Simulation simulation(options);
  const machine::HalClient hal;
  machine::GaugeRecorder recorder("gaugescan.0", 25.4);
  std::jthread answers([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      gauge.say(gauge.heard().empty() ? "" : "01A-00000.25\r");
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  });
  ASSERT_TRUE(comes_true([&] { return hal.get("gauge.0.readings") > 3; }));

  recorder.start(0.02, 0);
  ASSERT_TRUE(comes_true([&] { return hal.get("gaugescan.0.samples") > 2; }));
  const rt::GaugeSample sample = recorder.stop().back();
  EXPECT_DOUBLE_EQ(sample.position.z, 12.5 * 25.4);
  EXPECT_DOUBLE_EQ(sample.reading, 0.5 * 25.4);

  recorder.start(0, 0);
  ASSERT_TRUE(comes_true([&] { return hal.get("gaugescan.0.lost") > 0; }));
  EXPECT_EQ(hal.get("gaugescan.0.samples"), 200);
  EXPECT_TRUE(test::contains(io::run_process({"halsampler", "-c", "7", "-n", "1"}).out,
                             "0.000000 0.000000 12.500000 0.500000 1"));
  EXPECT_TRUE(test::contains(test::error_from([&] { recorder.stop(); }), "so the scan is void"));

  EXPECT_EQ(io::run_process({"halcmd", "unload", "gauge"}).status, 0);
  EXPECT_TRUE(comes_true([&] { return !hal.has("gauge.0.value"); }));
  EXPECT_FALSE(hal.get_bit("valid"));
}

}  // namespace
}  // namespace trammel
