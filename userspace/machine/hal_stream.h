#pragma once

#include <memory>
#include <vector>

#include "machine/hal_client.h"

namespace trammel::machine {

inline constexpr int sampler_key = 0x48534130;  // of sampler.0

// The reading end of a HAL stream, such as the FIFO of sampler(9). Failures throw io::Error.
class HalStream {
 public:
  HalStream(const HalClient& hal, int key);  // `hal` must outlive this
  ~HalStream();
  HalStream(const HalStream&) = delete;
  HalStream& operator=(const HalStream&) = delete;
  HalStream(HalStream&&) = delete;
  HalStream& operator=(HalStream&&) = delete;

  // Takes the oldest record, with bits as 0 and 1. False if there is none.
  bool read(std::vector<double>& record);
  // How many records the writer has dropped because the stream was full.
  [[nodiscard]] int overruns() const;

 private:
  struct Attachment;
  std::unique_ptr<Attachment> attachment_;
};

}  // namespace trammel::machine
