#pragma once

// The components that `load`, `rollback` and `status` serve. Each registers in a file of its own;
// see volcomp_component.cpp.

#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "machine/hal_client.h"
#include "machine/table_store.h"

namespace trammel::cli {

// What `status` shows of one instance, beyond its tables: pairs of a snake_case key and a value.
struct Millimetres {
  double value;
};
using StatusValue = std::variant<bool, double, Millimetres, std::string>;
using StatusFacts = std::vector<std::pair<std::string, StatusValue>>;

struct TableComponent {
  std::string file_kind;  // the `kind` key of its files: "machine"
  const machine::TableKind& (*tables)();
  StatusFacts (*status)(const machine::HalClient& hal, const std::string& instance);
};

inline std::vector<TableComponent>& table_components() {
  static std::vector<TableComponent> all;
  return all;
}

// const bool registered = register_component({...});
inline bool register_component(TableComponent component) {
  table_components().push_back(std::move(component));
  return true;
}

}  // namespace trammel::cli
