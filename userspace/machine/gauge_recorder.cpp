#include "machine/gauge_recorder.h"

#include <chrono>
#include <thread>
#include <utility>

#include "io/error.h"

namespace trammel::machine {

GaugeRecorder::GaugeRecorder(std::string instance, double mm_per_unit)
    : instance_(std::move(instance)), mm_per_unit_(mm_per_unit), stream_(hal_, stream_key()) {}

int GaugeRecorder::stream_key() const {
  if (!hal_.has(pin("channel"))) {
    io::fail("{} is not loaded. Wire the gauge as configs/gaugescan.hal does.", instance_);
  }
  return rt::sampler_key + static_cast<int>(hal_.get(pin("channel")));
}

void GaugeRecorder::require_ready() const {
  for (const char* name : {"in", "pos-x", "pos-z"}) {
    if (!hal_.linked(pin(name))) {
      io::fail("{} is not connected; see gaugescan(9)", pin(name));
    }
  }
  if (hal_.get(pin("limit")) >= rt::no_gauge_limit ||
      !(hal_.linked(pin("probe-out")) || hal_.linked(pin("overtravel")))) {
    io::fail("nothing would stop an over-travel of the gauge. Set {}, and connect {} to motion.probe-input.",
             pin("limit"), pin("probe-out"));
  }
  if (!hal_.get_bit(pin("valid"))) {
    io::fail("the gauge gives no valid reading. Is it plugged in and switched on?");
  }
  if (hal_.get_bit(pin("probe-out"))) {
    io::fail("the gauge is past its limit already, or the probe is tripped. Jog it clear of the part.");
  }
}

double GaugeRecorder::capacity() const { return hal_.get(pin("depth")); }

void GaugeRecorder::start(double interval, double distance) {
  disarm();
  drain();
  samples_.clear();
  hal_.set(pin("interval"), interval);
  hal_.set(pin("distance"), distance / mm_per_unit_);
  set_armed(true);
}

void GaugeRecorder::poll() {
  drain();
  if (const double lost = hal_.get(pin("lost")); lost > 0) {
    io::fail("{} lost {} samples, so the scan is void. Load it with a larger depth=.", instance_, lost);
  }
}

std::vector<rt::GaugeSample> GaugeRecorder::stop() {
  disarm();
  poll();
  if (static_cast<double>(samples_.size()) != hal_.get(pin("samples"))) {
    io::fail("{} of {} samples arrived, so the scan is void. Is another program reading {}?", samples_.size(),
             hal_.get(pin("samples")), instance_);
  }
  return std::exchange(samples_, {});
}

void GaugeRecorder::disarm() const { set_armed(false); }

void GaugeRecorder::set_armed(bool armed) const {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(10);
  hal_.set(pin("arm"), armed ? 1 : 0);
  while (hal_.get_bit(pin("armed")) != armed) {
    if (std::chrono::steady_clock::now() > deadline) {
      io::fail("{} does not answer. Add it to the servo thread, and leave its arm pin free.", instance_);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

void GaugeRecorder::drain() {
  for (std::vector<double> record; stream_.read(record);) {
    samples_.push_back(
        {Vec3{record[0], record[1], record[2]} * mm_per_unit_, record[3] * mm_per_unit_, record[4] != 0});
  }
}

}  // namespace trammel::machine
