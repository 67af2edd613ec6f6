#include "measure/readings_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "io/file.h"
#include "io/hash.h"
#include "io/text.h"

namespace trammel::measure {

ReadingsFile::ReadingsFile(std::filesystem::path path, io::Units units)
    : path_(std::move(path)), units_(units) {
  if (std::filesystem::is_regular_file(path_) && std::filesystem::file_size(path_) > 0) {
    try {
      readings_ = identify::read_readings(path_, units_);
    } catch (const io::Error& error) {
      io::fail("{}\nNew readings cannot be added to that file. Remove it, or name another.", error.what());
    }
  }
}

bool ReadingsFile::has(const std::string& pose) const {
  return std::ranges::any_of(readings_,
                             [&](const auto& reading) { return io::same_letters(reading.pose, pose); });
}

std::filesystem::path ReadingsFile::program_for(const std::string& pose) const {
  std::string word = pose.substr(0, 30);
  std::ranges::replace_if(
      word, [](unsigned char c) { return c > 127 || std::isalnum(c) == 0; }, '-');
  if (word != pose) {
    word += fmt::format("-{:04x}", io::hash(pose) & 0xffffU);
  }
  return path_.parent_path() / (path_.stem().string() + "-" + word + ".ngc");
}

void ReadingsFile::put(const std::vector<identify::Reading>& readings) {
  std::erase_if(readings_,
                [&](const auto& old) { return io::same_letters(old.pose, readings.front().pose); });
  readings_.insert(readings_.end(), readings.begin(), readings.end());
  io::write_atomic(path_, identify::format_readings(readings_, units_));
}

}  // namespace trammel::measure
