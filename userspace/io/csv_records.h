#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::io {

inline constexpr std::size_t max_csv_columns = 1024;

// Cuts text into rows of cells, as RFC 4180 quotes them. A space as the separator means any run of white
// space.
class CsvRecords {
 public:
  CsvRecords(std::string_view text, char separator) : text_(text), separator_(separator) {}

  enum class Fault { None, OpenQuote, TooWide };
  struct Record {
    int line = 0;
    std::vector<std::string> cells;  // trimmed, without empty ones at the end
    bool commented = false;          // starts with a # outside quotes
    Fault fault = Fault::None;
  };

  // False at the end. Passes over blank rows.
  bool next(Record& record);

 private:
  void read_row(Record& record);
  std::string read_cell(Record& record);
  bool read_quoted(std::string& cell);
  void skip_padding();
  [[nodiscard]] bool at_row_end() const {
    return at_ >= text_.size() || text_[at_] == '\n' || text_[at_] == '\r';
  }
  [[nodiscard]] bool at_separator() const {
    return text_[at_] == separator_ || (separator_ == ' ' && text_[at_] == '\t');
  }

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  int line_ = 1;
};

}  // namespace trammel::io
