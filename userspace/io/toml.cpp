#include "io/toml.h"

#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "io/file.h"
#include "io/text.h"

namespace trammel::io {
namespace {

constexpr std::size_t max_toml_bytes = 16U << 20U;
constexpr int max_key_parts = 256;

int line_of(const toml::node& node) { return static_cast<int>(node.source().begin.line); }

// The parser recurses once for each part of a dotted key, without a limit of its own.
void refuse_deep_keys(std::string_view line, const Location& where) {
  int dots = 0;
  for (const char c : line.substr(0, line.find('#'))) {
    dots = c == ',' || c == '=' ? 0 : dots + (c == '.' ? 1 : 0);
    if (dots > max_key_parts) {
      fail_at(where, "a key has too many parts");
    }
  }
}

}  // namespace

struct Toml::Node {
  std::shared_ptr<const toml::table> root;  // owns `table`
  const toml::table* table;
  std::string name;

  [[nodiscard]] const toml::node& at(std::string_view key) const {
    const toml::node* found = table->get(key);
    if (found == nullptr) {
      fail_at({name, table == root.get() ? 0 : line_of(*table)}, "the key \"{}\" is missing", printable(key));
    }
    return *found;
  }

  [[noreturn]] void refuse(const toml::node& node, std::string_view key, std::string_view wanted) const {
    fail_at({name, line_of(node)}, "\"{}\" must be {}", printable(key), wanted);
  }

  [[nodiscard]] double number(const toml::node& node, std::string_view key, std::string_view wanted) const {
    const std::optional<double> value = node.is_number() ? node.value<double>() : std::nullopt;
    if (!value || !std::isfinite(*value)) {
      refuse(node, key, wanted);
    }
    return *value;
  }

  [[nodiscard]] const toml::array& list(const toml::node& node, std::string_view key,
                                        std::string_view wanted) const {
    if (!node.is_array()) {
      refuse(node, key, wanted);
    }
    return *node.as_array();
  }

  [[nodiscard]] std::vector<double> numbers(const toml::node& node, std::string_view key) const {
    constexpr std::string_view wanted = "a list of finite numbers";
    std::vector<double> values;
    for (const toml::node& item : list(node, key, wanted)) {
      values.push_back(number(item, key, wanted));
    }
    return values;
  }

  [[nodiscard]] std::string text(const toml::node& node, std::string_view key) const {
    if (!node.is_string()) {
      refuse(node, key, "text in quotes");
    }
    return node.as_string()->get();
  }

  [[nodiscard]] Toml child(const toml::node& node, std::string_view key) const {
    if (!node.is_table()) {
      refuse(node, key, "a table");
    }
    return Toml(std::make_shared<Node>(Node{root, node.as_table(), name}));
  }
};

Toml::Toml(std::shared_ptr<const Node> node) : node_(std::move(node)) {}

Toml Toml::read(const std::filesystem::path& path) {
  return parse(read_bytes(path, max_toml_bytes), path.string());
}

Toml Toml::parse(std::string_view bytes, const std::string& name) {
  const std::string decoded = decode_text(bytes, name);
  std::string text;
  int number = 0;
  for (const std::string_view line : split_lines(decoded)) {
    refuse_deep_keys(line, {name, ++number});
    text.append(trim(line)).push_back('\n');
  }
  try {
    const auto root = std::make_shared<const toml::table>(toml::parse(text));
    return Toml(std::make_shared<Node>(Node{root, root.get(), name}));
  } catch (const toml::parse_error& error) {
    fail_at({name, static_cast<int>(error.source().begin.line)}, "this is not valid TOML: {}",
            printable(error.description()));
  }
}

void Toml::require_model(std::string_view kind, int newest) const {
  if (!has("format")) {
    fail_at(where(), "this is no {} file: it lacks the line \"format = {}\"", kind, newest);
  }
  const int format = integer("format");
  if (format < 1 || format > newest) {
    fail_at(where("format"), "this file has format {}, and this Trammel reads up to format {}.{}", format,
            newest, format > newest ? " Use a newer Trammel." : "");
  }
  if (has("kind") && !same_letters(text("kind"), kind)) {
    fail_at(where("kind"), "this file is of the kind {}, and one of the kind \"{}\" is needed",
            excerpt(text("kind")), kind);
  }
  if (boolean("has_end_mark", false) && !has("end_mark")) {
    fail_at(where(), "this file is cut short: it lacks its last line, [end_mark]. Copy or make it again.");
  }
}

void Toml::allow_only(const std::vector<std::string_view>& keys) const {
  for (const std::string& key : this->keys()) {
    const bool mark = key == "has_end_mark" || (key == "end_mark" && table(key).keys().empty());
    if (!mark && std::find(keys.begin(), keys.end(), key) == keys.end()) {
      fail_at(where(key), "the key {} is unknown. The keys here are {}.", excerpt(key),
              join({keys.begin(), keys.end()}, ", "));
    }
  }
}

bool Toml::has(std::string_view key) const { return node_->table->contains(key); }

std::vector<std::string> Toml::keys() const {
  std::vector<std::string> names;
  for (const auto& entry : *node_->table) {
    names.emplace_back(entry.first.str());
  }
  return names;
}

double Toml::number(std::string_view key) const {
  return node_->number(node_->at(key), key, "a finite number");
}
double Toml::number(std::string_view key, double otherwise) const {
  return has(key) ? number(key) : otherwise;
}

int Toml::integer(std::string_view key) const {
  const double value = number(key);
  if (value != std::round(value) || std::abs(value) > 2e9) {
    node_->refuse(node_->at(key), key, "a whole number below two billion");
  }
  return static_cast<int>(value);
}

bool Toml::boolean(std::string_view key, bool otherwise) const {
  if (!has(key)) {
    return otherwise;
  }
  const toml::node& node = node_->at(key);
  if (!node.is_boolean()) {
    node_->refuse(node, key, "true or false");
  }
  return node.as_boolean()->get();
}

std::string Toml::text(std::string_view key) const { return node_->text(node_->at(key), key); }
std::string Toml::text(std::string_view key, const std::string& otherwise) const {
  return has(key) ? text(key) : otherwise;
}

Vec3 Toml::vec3(std::string_view key) const {
  const std::vector<double> values = numbers(key);
  if (values.size() != 3) {
    node_->refuse(node_->at(key), key, "three numbers: [x, y, z]");
  }
  return {values[0], values[1], values[2]};
}

std::vector<double> Toml::numbers(std::string_view key) const { return node_->numbers(node_->at(key), key); }

std::vector<std::vector<double>> Toml::number_rows(std::string_view key) const {
  std::vector<std::vector<double>> rows;
  for (const toml::node& row : node_->list(node_->at(key), key, "a list of lists of numbers")) {
    rows.push_back(node_->numbers(row, key));
  }
  return rows;
}

std::vector<std::string> Toml::texts(std::string_view key) const {
  std::vector<std::string> values;
  for (const toml::node& item : node_->list(node_->at(key), key, "a list of texts")) {
    values.push_back(node_->text(item, key));
  }
  return values;
}

Toml Toml::table(std::string_view key) const { return node_->child(node_->at(key), key); }

std::vector<Toml> Toml::tables(std::string_view key) const {
  std::vector<Toml> found;
  if (has(key)) {
    for (const toml::node& item : node_->list(node_->at(key), key, "tables under [[double brackets]]")) {
      found.push_back(node_->child(item, key));
    }
  }
  return found;
}

Location Toml::where(std::string_view key) const {
  const toml::node* found = node_->table->get(key);
  if (found == nullptr && node_->table != node_->root.get()) {
    found = node_->table;
  }
  return {node_->name, found == nullptr ? 0 : line_of(*found)};
}

}  // namespace trammel::io
