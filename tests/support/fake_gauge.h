#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "io/file.h"

namespace trammel::test {

// The gauge's end of a pseudo-terminal. A link at `device` leads to the other end for as long as this lives.
class FakeGauge {
 public:
  explicit FakeGauge(std::filesystem::path device);
  ~FakeGauge();
  FakeGauge(const FakeGauge&) = delete;
  FakeGauge& operator=(const FakeGauge&) = delete;
  FakeGauge(FakeGauge&&) = delete;
  FakeGauge& operator=(FakeGauge&&) = delete;

  // What has come in since the last call. It does not wait.
  std::string heard();
  void say(std::string_view bytes);

 private:
  std::filesystem::path device_;
  io::Descriptor master_;
};

}  // namespace trammel::test
