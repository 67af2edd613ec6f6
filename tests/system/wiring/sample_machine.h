// A copy of one of LinuxCNC's sample configurations, on which `trammel setup` has run.
#pragma once

#include <filesystem>
#include <string>

#include "io/file.h"
#include "machine/simulation.h"

namespace trammel::test {

class SampleMachine {
 public:
  /// The sample's files are as the package has them. Programs that it loads keep their pins, and open no
  /// window.
  explicit SampleMachine(const std::filesystem::path& sample);

  [[nodiscard]] const std::filesystem::path& ini() const { return ini_; }
  [[nodiscard]] machine::SimulationOptions options() const { return {.config = ini_}; }
  void set_up() const;
  void write(const std::string& name, const std::string& text) const;
  /// Replaces the first `from` in the INI file.
  void edit_ini(const std::string& from, const std::string& to) const;

 private:
  io::TempDir scratch_;
  std::filesystem::path ini_;
};

/// Throws unless halcmd succeeds.
std::string halcmd(const std::string& commands);

}  // namespace trammel::test
