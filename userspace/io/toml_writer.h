#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "realtime/vec3.h"

namespace trammel::io {

// Writes TOML in the order of the calls, so that a file reads well. Numbers read back exactly; one that is
// not finite throws Error. Keys and table names are the program's own, and are written as they are.
class TomlWriter {
 public:
  // Starts with `format = 1` and `kind`.
  explicit TomlWriter(std::string_view kind, int format = 1);

  TomlWriter& comment(std::string_view text);
  TomlWriter& table(std::string_view name);        // [name]
  TomlWriter& array_table(std::string_view name);  // [[name]]

  TomlWriter& number(std::string_view key, double value);
  TomlWriter& integer(std::string_view key, long long value);
  TomlWriter& boolean(std::string_view key, bool value);
  TomlWriter& text(std::string_view key, std::string_view value);
  TomlWriter& vec3(std::string_view key, const Vec3& value);
  TomlWriter& numbers(std::string_view key, const std::vector<double>& values);
  TomlWriter& number_rows(std::string_view key, const std::vector<std::vector<double>>& rows);
  TomlWriter& texts(std::string_view key, const std::vector<std::string>& values);

  // The whole file. Its last line is a mark, since a file cut short is often still valid TOML.
  [[nodiscard]] std::string str() const;

 private:
  TomlWriter& entry(std::string_view key, const std::string& value);
  std::string text_;
};

}  // namespace trammel::io
