#include "support/fake_gauge.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "io/error.h"

namespace trammel::test {

FakeGauge::FakeGauge(std::filesystem::path device)
    : device_(std::move(device)), master_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  termios settings{};
  if (!master_.valid() || unlockpt(master_.get()) != 0 || tcgetattr(master_.get(), &settings) != 0) {
    io::fail("cannot make a pseudo-terminal: {}", io::system_reason());
  }
  cfmakeraw(&settings);
  tcsetattr(master_.get(), TCSANOW, &settings);
  std::filesystem::create_symlink(ptsname(master_.get()), device_);
}

FakeGauge::~FakeGauge() {
  std::error_code ignored;
  std::filesystem::remove(device_, ignored);
}

std::string FakeGauge::heard() {
  std::array<char, 256> bytes{};
  const ssize_t size = read(master_.get(), bytes.data(), bytes.size());
  return {bytes.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
}

void FakeGauge::say(std::string_view bytes) {
  if (write(master_.get(), bytes.data(), bytes.size()) < 0 && errno != EAGAIN && errno != EIO) {
    io::fail("cannot write to a pseudo-terminal: {}", io::system_reason());
  }
}

}  // namespace trammel::test
