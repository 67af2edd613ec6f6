#include "io/toml_writer.h"

#include <cmath>

#include "io/error.h"
#include "io/text.h"

namespace trammel::io {
namespace {

std::string toml_number(std::string_view key, double value) {
  if (!std::isfinite(value)) {
    fail("the result \"{}\" is not a finite number, so no file was written", key);
  }
  std::string text = fmt::format("{}", value + 0.0);  // adding zero turns -0 into 0
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string toml_text(std::string_view value) {
  return "\"" + replaced(replaced(printable(value), "\\", "\\\\"), "\"", "\\\"") + "\"";
}

// On one line if it is short.
std::string toml_list(const std::vector<std::string>& items, bool one_a_line = false) {
  constexpr std::size_t width = 100;
  const std::string flat = join(items, ", ");
  if (items.empty() || (!one_a_line && flat.size() <= width)) {
    return "[" + flat + "]";
  }
  std::string text = "[";
  std::size_t column = width;
  for (const std::string& item : items) {
    if (one_a_line || column + item.size() > width) {
      text += "\n ";
      column = 1;
    }
    text += " " + item + ",";
    column += item.size() + 2;
  }
  return text + "\n]";
}

std::string toml_numbers(std::string_view key, const std::vector<double>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const double value : values) {
    items.push_back(toml_number(key, value));
  }
  return toml_list(items);
}

}  // namespace

TomlWriter::TomlWriter(std::string_view kind, int format) {
  integer("format", format).text("kind", kind).boolean("has_end_mark", true);
}

std::string TomlWriter::str() const { return text_ + "\n[end_mark]\n"; }

TomlWriter& TomlWriter::entry(std::string_view key, const std::string& value) {
  text_.append(key).append(" = ").append(value).push_back('\n');
  return *this;
}

TomlWriter& TomlWriter::comment(std::string_view text) {
  for (const std::string_view line : split_lines(text)) {
    text_ += "# " + printable(line) + "\n";
  }
  return *this;
}

TomlWriter& TomlWriter::table(std::string_view name) {
  text_ += fmt::format("\n[{}]\n", name);
  return *this;
}

TomlWriter& TomlWriter::array_table(std::string_view name) { return table(fmt::format("[{}]", name)); }

TomlWriter& TomlWriter::number(std::string_view key, double value) {
  return entry(key, toml_number(key, value));
}
TomlWriter& TomlWriter::integer(std::string_view key, long long value) {
  return entry(key, std::to_string(value));
}
TomlWriter& TomlWriter::boolean(std::string_view key, bool value) {
  return entry(key, value ? "true" : "false");
}
TomlWriter& TomlWriter::text(std::string_view key, std::string_view value) {
  return entry(key, toml_text(value));
}
TomlWriter& TomlWriter::vec3(std::string_view key, const Vec3& value) {
  return numbers(key, {value.x, value.y, value.z});
}

TomlWriter& TomlWriter::numbers(std::string_view key, const std::vector<double>& values) {
  return entry(key, toml_numbers(key, values));
}

TomlWriter& TomlWriter::number_rows(std::string_view key, const std::vector<std::vector<double>>& rows) {
  std::vector<std::string> items;
  items.reserve(rows.size());
  for (const std::vector<double>& row : rows) {
    items.push_back(toml_numbers(key, row));
  }
  return entry(key, toml_list(items, true));
}

TomlWriter& TomlWriter::texts(std::string_view key, const std::vector<std::string>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const std::string& value : values) {
    items.push_back(toml_text(value));
  }
  return entry(key, toml_list(items));
}

}  // namespace trammel::io
