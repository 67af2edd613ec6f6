// Configurations in the manner of LinuxCNC's two wizards, in a folder of their own.
#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "io/file.h"
#include "wiring/netlist.h"
#include "wiring/setup.h"

namespace trammel::test {

using Tree = std::map<std::string, std::string>;  // by path; a folder's ends in a slash

class Config {
 public:
  /// Software step generators on a parallel port, in mm: machine.ini and machine.hal.
  static void stepconf(const Config& config);
  /// A Mesa card in inches. Each step generator is in a PID loop that has velocity feed-forward.
  static void pncconf(const Config& config);

  explicit Config(void (*make)(const Config&) = stepconf) { make(*this); }

  [[nodiscard]] std::filesystem::path path(const std::string& name) const {
    return scratch_ / "config" / name;
  }
  [[nodiscard]] std::filesystem::path ini() const { return path("machine.ini"); }
  [[nodiscard]] std::string read(const std::string& name) const;
  void write(const std::string& name, const std::string& text) const;
  /// Replaces the first `from`, which must be there.
  void edit(const std::string& name, const std::string& from, const std::string& to) const;
  void append(const std::string& name, const std::string& text) const { write(name, read(name) + text); }
  /// With what lies beside the configuration's folder.
  [[nodiscard]] Tree tree() const;

  [[nodiscard]] wiring::SetupPlan plan(wiring::SetupOptions options = {}) const;
  // These two make the changes, and return the notes.
  std::string set_up(const wiring::SetupOptions& options = {}) const;  // NOLINT(modernize-use-nodiscard)
  std::string remove() const;                                          // NOLINT(modernize-use-nodiscard)
  /// What HAL would hold once everything has run.
  [[nodiscard]] wiring::Netlist netlist() const;

 private:
  io::TempDir scratch_;
};

}  // namespace trammel::test
