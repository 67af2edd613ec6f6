// What a user should know before cutting, gathered by kind with line numbers.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace trammel::deflection {

enum class Caution : std::uint8_t {
  too_wide,
  runaway,
  bounded,
  neighbour,
  deeper,
  shallower,
  other_feed,
  other_rpm,
  other_axial_depth,
  other_direction,
  assumed_direction,
  slot,
};

class Cautions {
 public:
  /// The message quotes the range of the values, whose meaning goes with the kind.
  void add(Caution kind, int line, double value = 0);
  [[nodiscard]] std::vector<std::string> messages(const std::string& program) const;

 private:
  struct Entry {
    std::vector<int> lines;
    double low;
    double high;
  };
  std::map<Caution, Entry> entries_;
};

}  // namespace trammel::deflection
