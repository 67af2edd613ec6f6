#pragma once

#include <cstdint>
#include <string_view>

namespace trammel::io {

// FNV-1a: the same on every machine and in every version. It tells texts apart, and is no defence
// against a forger.
constexpr std::uint64_t hash(std::string_view bytes) {
  std::uint64_t sum = 0xcbf2'9ce4'8422'2325;
  for (const char byte : bytes) {
    sum = (sum ^ static_cast<unsigned char>(byte)) * 0x100'0000'01b3;
  }
  return sum;
}

}  // namespace trammel::io
