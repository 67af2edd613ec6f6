#pragma once

// The components that `load`, `rollback` and `status` serve. Each registers in a file of its own;
// see volcomp_component.cpp.

#include <string>
#include <vector>

#include "cli/command.h"
#include "io/error.h"
#include "machine/hal_client.h"
#include "machine/table_store.h"

namespace trammel::cli {

struct TableComponent {
  const char* file_kind;  // the `kind` key of its files: "machine"
  const machine::TableKind& (*tables)();
  // Adds what `status` shows of an instance beyond its tables.
  void (*status)(const machine::HalClient& hal, const std::string& instance, Summary& summary);
};

// const bool registered = register_component({...});
bool register_component(const TableComponent& component) noexcept;

// Throws io::Error, at `where`, if no component takes such files.
const TableComponent& component_for(const std::string& file_kind, const io::Location& where);

struct TableInstance {
  const TableComponent* component;
  std::string name;

  [[nodiscard]] const machine::TableKind& kind() const { return component->tables(); }
};

// The running instance of that name, or with no name all of them. Throws io::Error if there is none.
std::vector<TableInstance> running_instances(const std::string& name);

Option& add_instance_option(Options& options, std::string& instance);

Summary describe(const machine::TableState& state);
// After a change: prints the new state, and warns if it cannot take effect yet.
void print_change(const Context& context, const machine::TableState& state);

}  // namespace trammel::cli
