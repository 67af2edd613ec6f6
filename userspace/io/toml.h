#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/error.h"
#include "realtime/vec3.h"

namespace trammel::io {

// A table in a TOML file. A key that is missing or of another type throws Error, naming the line. Numbers
// are always finite.
class Toml {
 public:
  // In any encoding that decode_text knows; at most 16 MB.
  static Toml read(const std::filesystem::path& path);
  static Toml parse(std::string_view bytes, const std::string& name);

  // Checks a model file's `format` (1 to `newest`) and, where it has one, its `kind`, and that a
  // file from TomlWriter is whole.
  void require_model(std::string_view kind, int newest = 1) const;
  // A mistyped key is an error, not a default.
  void allow_only(const std::vector<std::string_view>& keys) const;

  [[nodiscard]] bool has(std::string_view key) const;
  [[nodiscard]] std::vector<std::string> keys() const;

  [[nodiscard]] double number(std::string_view key) const;
  [[nodiscard]] double number(std::string_view key, double otherwise) const;
  [[nodiscard]] int integer(std::string_view key) const;
  [[nodiscard]] bool boolean(std::string_view key, bool otherwise) const;
  [[nodiscard]] std::string text(std::string_view key) const;
  [[nodiscard]] std::string text(std::string_view key, const std::string& otherwise) const;
  [[nodiscard]] Vec3 vec3(std::string_view key) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view key) const;
  [[nodiscard]] std::vector<std::vector<double>> number_rows(std::string_view key) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  [[nodiscard]] Toml table(std::string_view key) const;
  // [[key]]; none if the key is missing.
  [[nodiscard]] std::vector<Toml> tables(std::string_view key) const;

  // The key's line, or the table's own.
  [[nodiscard]] Location where(std::string_view key = {}) const;

 private:
  struct Node;
  explicit Toml(std::shared_ptr<const Node> node);
  std::shared_ptr<const Node> node_;
};

}  // namespace trammel::io
