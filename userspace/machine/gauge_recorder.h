#pragma once

#include <string>
#include <vector>

#include "machine/hal_stream.h"
#include "realtime/gauge_sampler.h"

namespace trammel::machine {

// Takes samples from an instance of gaugescan, in mm. One process may start a recording and another stop it,
// if the stream can hold all of it. Failures throw io::Error.
class GaugeRecorder {
 public:
  GaugeRecorder(std::string instance, double mm_per_unit);

  // Throws unless the gauge reads, and its over-travel would stop the machine.
  void require_ready() const;
  // How many samples the stream holds.
  [[nodiscard]] double capacity() const;

  // Forgets earlier samples. One is then taken after `interval` seconds or `distance` mm.
  void start(double interval, double distance);
  // Empties the stream. Throws if samples were lost.
  void poll();
  // Returns all since start().
  std::vector<rt::GaugeSample> stop();
  void disarm() const;
  [[nodiscard]] bool overtravel() const { return hal_.get_bit(pin("overtravel")); }

 private:
  [[nodiscard]] std::string pin(const char* name) const { return instance_ + "." + name; }
  [[nodiscard]] int stream_key() const;
  void set_armed(bool armed) const;
  void drain();

  std::string instance_;
  double mm_per_unit_;
  HalClient hal_;
  HalStream stream_;
  std::vector<rt::GaugeSample> samples_;
};

}  // namespace trammel::machine
