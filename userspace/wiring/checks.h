// The checks of `trammel doctor`. Each adds what it finds.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/machine_model.h"
#include "wiring/installation.h"

namespace trammel::wiring {

struct Finding {
  bool is_fault = true;  // or else a warning
  std::string check;     // wiring, order, headroom, ferror, counted-twice, table or remaps
  io::Location where;
  std::string message;  // what is wrong, and what to do

  /// One printable line.
  [[nodiscard]] std::string text() const;
};

using Findings = std::vector<Finding>;

/// Adds the findings of one check.
class Reporter {
 public:
  Reporter(Findings& findings, const char* check) : findings_(findings), check_(check) {}

  template <class... Values>
  void fault(const io::Location& where, fmt::format_string<Values...> format, Values&&... values) const {
    findings_.push_back({true, check_, where, fmt::vformat(format, fmt::make_format_args(values...))});
  }

  template <class... Values>
  void warn(const io::Location& where, fmt::format_string<Values...> format, Values&&... values) const {
    findings_.push_back({false, check_, where, fmt::vformat(format, fmt::make_format_args(values...))});
  }

 private:
  Findings& findings_;
  const char* check_;
};

struct Table {
  std::string name;  // for messages
  model::MachineModel model;
};

/// That volcomp is loaded, and that each component's arguments suit the machine.
void check_loading(const Installation& machine, Findings& findings);
void check_clashes(const Netlist& netlist, Findings& findings);
void check_signals(const Installation& machine, Findings& findings);
void check_order(const Netlist& netlist, Findings& findings);
void check_headroom(const Installation& machine, const std::vector<Slide>& slides, Findings& findings);
/// `probe_shift` is the largest correction of the probe's map in mm, if there is a map.
void check_ferror(const Installation& machine, const std::vector<Slide>& slides,
                  std::optional<double> probe_shift, Findings& findings);
void check_counted_twice(const Installation& machine, const std::vector<Slide>& slides,
                         const std::optional<Table>& table, Findings& findings);
void check_table(const Installation& machine, const std::vector<Slide>& slides, const Table& table,
                 Findings& findings);
void check_remaps(const io::Ini& ini, Findings& findings);

}  // namespace trammel::wiring
