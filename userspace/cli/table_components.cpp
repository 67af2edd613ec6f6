#include "cli/table_components.h"

#include "io/text.h"

namespace trammel::cli {
namespace {

std::vector<TableComponent>& table_components() {
  static std::vector<TableComponent> all;
  return all;
}

Summary describe_stored(const machine::StoredTable& table) {
  Summary summary;
  summary.text("id", table.id == 0 ? "none" : machine::table_id_text(table.id));
  if (!table.source.empty()) {
    summary.text("source", table.source);
  }
  if (!table.loaded.empty()) {
    summary.text("loaded", table.loaded);
  }
  return summary;
}

}  // namespace

bool register_component(const TableComponent& component) noexcept {
  table_components().push_back(component);
  return true;
}

const TableComponent& component_for(const std::string& file_kind, const io::Location& where) {
  std::vector<std::string> kinds;
  for (const TableComponent& component : table_components()) {
    if (file_kind == component.file_kind) {
      return component;
    }
    kinds.emplace_back(component.file_kind);
  }
  io::fail_at(where, "a file of kind {} is not a table for a running machine. Those are: {}",
              io::excerpt(file_kind), io::join(kinds, ", "));
}

std::vector<TableInstance> running_instances(const std::string& name) {
  std::vector<TableInstance> found;
  std::vector<std::string> all;
  for (const TableComponent& component : table_components()) {
    for (const std::string& instance : machine::instances(component.tables())) {
      all.push_back(instance);
      if (name.empty() || name == instance) {
        found.push_back({&component, instance});
      }
    }
  }
  if (all.empty()) {
    machine::require_hal();
    io::fail("neither volcomp nor lobecomp is loaded. `trammel setup` adds them to a configuration");
  }
  if (found.empty()) {
    io::fail("there is no instance {}, only {}", io::excerpt(name), io::join(all, ", "));
  }
  return found;
}

Option& add_instance_option(Options& options, std::string& instance) {
  return options.add("--instance", instance, "HAL name of the component, such as volcomp.0").shown_as("NAME");
}

Summary describe(const machine::TableState& state) {
  Summary summary;
  summary.group("table",
                describe_stored(state.in_force == state.current.id ? state.current
                                                                   : machine::StoredTable{state.in_force}));
  if (state.in_force != state.current.id) {
    summary.group("stored", describe_stored(state.current));
  }
  if (state.previous) {
    summary.group("previous", describe_stored(*state.previous));
  }
  return summary;
}

void print_change(const Context& context, const machine::TableState& state) {
  if (!state.running) {
    context.warn(state.instance + " is in no running thread yet. The table takes effect once it is");
  }
  context.print(Summary().group(state.instance, describe(state)));
}

}  // namespace trammel::cli
