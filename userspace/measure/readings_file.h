#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "identify/readings.h"

namespace trammel::measure {

// A file of readings that grows pose by pose. It need not exist yet. Failures throw io::Error.
class ReadingsFile {
 public:
  ReadingsFile(std::filesystem::path path, io::Units units);

  [[nodiscard]] const std::vector<identify::Reading>& readings() const { return readings_; }
  [[nodiscard]] bool has(const std::string& pose) const;
  // Where the cycle for a pose is written: readings-POSE.ngc.
  [[nodiscard]] std::filesystem::path program_for(const std::string& pose) const;

  // Writes the file with these readings, all of one pose, in place of any that it had of that pose.
  void put(const std::vector<identify::Reading>& readings);

 private:
  std::filesystem::path path_;
  io::Units units_;
  std::vector<identify::Reading> readings_;
};

}  // namespace trammel::measure
