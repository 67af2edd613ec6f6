// Streams gauge readings with the positions at which they were made. See gaugescan(9).

#include <cstdlib>

#include "hal_components/hal_module.h"
#include "realtime/gauge_sampler.h"

TRAMMEL_HAL_ARGUMENT(depth)

namespace trammel::gaugescan {
namespace {

int stream_depth(hal::Instance& hal) {
  const std::string text = hal.argument(depth_argument, "100000");
  char* end = nullptr;
  const long depth = std::strtol(text.c_str(), &end, 10);
  if (*end != '\0' || depth < 2 || depth > 1'000'000) {
    hal.fail("depth=" + text + " is not a whole number from 2 to 1000000");
    return 2;
  }
  return static_cast<int>(depth);
}

class Gaugescan {
 public:
  explicit Gaugescan(hal::Instance& hal)
      : depth_(stream_depth(hal)),
        // A stream holds one record fewer than it has room for.
        stream_(hal, rt::sampler_key + rt::first_gauge_channel - hal.index(), depth_ + 1, "ffffb"),
        in_(hal.input<double>("in")),
        scale_(hal.input<double>("scale", 1)),
        valid_(hal.input<bool>("valid", true)),
        age_(hal.input<double>("age")),
        delay_(hal.input<double>("delay")),
        position_(hal.input_xyz("pos")),
        arm_(hal.input<bool>("arm")),
        interval_(hal.input<double>("interval")),
        distance_(hal.input<double>("distance")),
        limit_(hal.input<double>("limit", rt::no_gauge_limit)),
        hysteresis_(hal.input<double>("hysteresis")),
        probe_in_(hal.input<bool>("probe-in")),
        reading_(hal.output<double>("reading")),
        armed_(hal.output<bool>("armed")),
        overtravel_(hal.output<bool>("overtravel")),
        probe_out_(hal.output<bool>("probe-out")),
        samples_(hal.output<std::uint32_t>("samples")),
        lost_(hal.output<std::uint32_t>("lost")) {
    hal.output<std::int32_t>("channel", rt::first_gauge_channel - hal.index());
    hal.output<std::int32_t>("depth", depth_);
    hal.function<&Gaugescan::update>("", this);
  }

  void update(double period) {
    const double limit = limit_.get();
    const rt::GaugeInputs in{.position = position_.get(),
                             .reading = in_.get() * scale_.get(),
                             .valid = valid_.get(),
                             .age = age_.get(),
                             .delay = delay_.get(),
                             .arm = arm_.get(),
                             .interval = interval_.get(),
                             .distance = distance_.get(),
                             .limit = limit,
                             .release = limit - hysteresis_.get()};
    if (in.arm && !was_armed_) {
      sample_count_ = 0;
      lost_count_ = 0;
    }
    was_armed_ = in.arm;
    if (const std::optional<rt::GaugeSample> sample = sampler_.update(in, period)) {
      const Vec3& at = sample->position;
      ++(stream_.write(at.x, at.y, at.z, sample->reading, sample->valid) ? sample_count_ : lost_count_);
    }
    reading_.set(in.reading);
    overtravel_.set(sampler_.overtravel());
    probe_out_.set(sampler_.overtravel() || probe_in_.get());
    samples_.set(sample_count_);
    lost_.set(lost_count_);
    armed_.set(in.arm);
  }

 private:
  int depth_;
  hal::Stream stream_;
  rt::GaugeSampler sampler_;
  bool was_armed_ = false;
  std::uint32_t sample_count_ = 0;
  std::uint32_t lost_count_ = 0;

  hal::Pin<double> in_;
  hal::Pin<double> scale_;
  hal::Pin<bool> valid_;
  hal::Pin<double> age_;
  hal::Pin<double> delay_;
  hal::Vec3Pins position_;
  hal::Pin<bool> arm_;
  hal::Pin<double> interval_;
  hal::Pin<double> distance_;
  hal::Pin<double> limit_;
  hal::Pin<double> hysteresis_;
  hal::Pin<bool> probe_in_;

  hal::Pin<double> reading_;
  hal::Pin<bool> armed_;
  hal::Pin<bool> overtravel_;
  hal::Pin<bool> probe_out_;
  hal::Pin<std::uint32_t> samples_;
  hal::Pin<std::uint32_t> lost_;
};

}  // namespace
}  // namespace trammel::gaugescan

TRAMMEL_HAL_MODULE(gaugescan, trammel::gaugescan::Gaugescan)
