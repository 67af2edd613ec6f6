#pragma once

#include <string>
#include <variant>
#include <vector>

#include "io/units.h"
#include "realtime/vec3.h"

namespace trammel::cli {

// What a command found, for people or (--json) for scripts. Keys are snake_case; people see them with spaces.
// In JSON, lengths are in --units and other numbers in the unit given here, and NaN is null.
class Summary {
 public:
  Summary& text(std::string key, std::string value);
  Summary& texts(std::string key, std::vector<std::string> values);
  Summary& flag(std::string key, bool value);
  Summary& count(std::string key, std::size_t value);
  Summary& number(std::string key, double value, int decimals, std::string unit = "");
  Summary& numbers(std::string key, std::vector<double> values, int decimals, std::string unit = "");
  Summary& length(std::string key, double mm);  // 12.345 mm
  Summary& error(std::string key, double mm);   // a small length: people see 12.3 µm
  Summary& point(std::string key, const Vec3& mm);
  Summary& error(std::string key, const Vec3& mm);
  Summary& feed(std::string key, double mm_per_minute);
  Summary& removal_rate(std::string key, double cubic_mm_per_minute);
  Summary& duration(std::string key, double seconds);  // 8 min 27 s
  Summary& group(std::string key, Summary members);
  Summary& table(std::string key, std::vector<Summary> rows);  // rows with the same keys

  [[nodiscard]] std::string to_text(io::Units units) const;
  [[nodiscard]] std::string to_json(io::Units units) const;

  enum class Quantity { Plain, Count, Length, Error, Feed, RemovalRate, Duration };
  struct Numbers {
    std::vector<double> values;
    bool is_list = false;
    Quantity quantity = Quantity::Plain;
    int decimals = 0;
    std::string unit{};

    // From mm to the user's units.
    [[nodiscard]] double scale(io::Units units) const;
  };
  struct Nested {
    std::vector<Summary> parts;
    bool is_table = false;
  };
  using Value = std::variant<bool, std::string, std::vector<std::string>, Numbers, Nested>;
  struct Entry {
    std::string key;
    Value value;
  };
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  // Out of line, which keeps each command's file quick to compile.
  Summary();
  ~Summary();
  Summary(const Summary& other);
  Summary(Summary&& other) noexcept;
  Summary& operator=(const Summary& other);
  Summary& operator=(Summary&& other) noexcept;

 private:
  Summary& add(std::string key, Value value);
  Summary& add(std::string key, std::vector<double> values, Quantity quantity);
  std::vector<Entry> entries_;
};

}  // namespace trammel::cli
