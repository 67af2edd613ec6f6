#include "linearize/apt_records.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "io/number.h"
#include "io/text.h"

namespace trammel::linearize {
namespace {

/// These are followed by free text, with or without a slash.
std::string_view text_major(std::string_view line) {
  for (const std::string_view major : {"PPRINT", "TPRINT", "PARTNO", "REMARK", "INSERT", "DISPLY"}) {
    if (io::same_letters(line.substr(0, major.size()), major)) {
      return major;
    }
  }
  return {};
}

void read_items(AptRecord& record) {
  const std::string_view text = record.text;
  for (std::size_t begin = 0; begin < text.size();) {
    const std::size_t end = std::min(text.find_first_of(",()/", begin), text.size());
    const std::string_view item = io::trim(text.substr(begin, end - begin));
    if (const auto number = io::parse_number(item)) {
      record.numbers.push_back(*number);
    } else if (!item.empty()) {
      record.words.push_back(io::upper(item));
    }
    begin = end + 1;
  }
}

}  // namespace

bool AptRecord::has(std::string_view word) const { return std::ranges::find(words, word) != words.end(); }

AptReader::AptReader(std::string_view text) : lines_(io::split_lines(text)) {}

bool AptReader::next(AptRecord& record) {
  std::string joined;
  for (bool continues = false; index_ < lines_.size() && (continues || joined.empty()); ++index_) {
    const std::string_view whole = io::trim(lines_[index_]);
    const std::string_view line = io::trim(whole.substr(0, whole.find("$$")));
    record.line = joined.empty() ? static_cast<int>(index_) + 1 : record.line;
    if (!line.empty()) {
      continues = line.ends_with('$') && text_major(line).empty();
      joined += line.substr(0, line.size() - (continues ? 1 : 0));
    }
  }
  if (joined.empty()) {
    return false;
  }
  record.numbers.clear();
  record.words.clear();
  const std::string_view free = text_major(joined);
  const bool bare = std::isalpha(static_cast<unsigned char>(joined[0])) == 0;
  const std::size_t end = bare ? 0 : (free.empty() ? std::min(joined.find('/'), joined.size()) : free.size());
  record.major = io::upper(io::replaced(io::trim(joined.substr(0, end)), " ", ""));
  const std::string_view rest = io::trim(std::string_view(joined).substr(end));
  record.text = io::trim(rest.substr(rest.starts_with('/') ? 1 : 0));
  if (free.empty()) {
    read_items(record);
  }
  return true;
}

}  // namespace trammel::linearize
