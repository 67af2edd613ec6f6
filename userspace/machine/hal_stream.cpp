#include "machine/hal_stream.h"

#include <hal.h>

#include <array>

#include "io/error.h"

namespace trammel::machine {

struct HalStream::Attachment {
  hal_stream_t stream{};
};

HalStream::HalStream(const HalClient& hal, int key) : attachment_(std::make_unique<Attachment>()) {
  if (hal_stream_attach(&attachment_->stream, hal.id(), key, nullptr) < 0) {
    io::fail("HAL has no stream with the key {:#x}", key);
  }
}

HalStream::~HalStream() { hal_stream_detach(&attachment_->stream); }

bool HalStream::read(std::vector<double>& record) {
  hal_stream_t* stream = &attachment_->stream;
  std::array<hal_stream_data, HAL_STREAM_MAX_PINS> data{};
  if (!hal_stream_readable(stream) || hal_stream_read(stream, data.data(), nullptr) != 0) {
    return false;
  }
  record.resize(static_cast<std::size_t>(hal_stream_element_count(stream)));
  for (std::size_t i = 0; i < record.size(); ++i) {
    switch (hal_stream_element_type(stream, static_cast<int>(i))) {
      case HAL_BIT:
        record[i] = data[i].b ? 1 : 0;
        break;
      case HAL_S32:
        record[i] = data[i].s;
        break;
      case HAL_U32:
        record[i] = data[i].u;
        break;
      default:
        record[i] = data[i].f;
    }
  }
  return true;
}

int HalStream::overruns() const { return hal_stream_num_overruns(&attachment_->stream); }

}  // namespace trammel::machine
