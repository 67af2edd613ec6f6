#include "io/csv_records.h"

#include <algorithm>

#include "io/text.h"

namespace trammel::io {

bool CsvRecords::next(Record& record) {
  while (at_ < text_.size()) {
    record = {line_, {}};
    read_row(record);
    while (!record.cells.empty() && record.cells.back().empty()) {
      record.cells.pop_back();
    }
    if (!record.cells.empty() || record.fault != Fault::None) {
      return true;
    }
  }
  return false;
}

void CsvRecords::read_row(Record& record) {
  skip_padding();
  record.commented = !at_row_end() && text_[at_] == '#';
  while (!at_row_end()) {
    std::string cell = read_cell(record);
    if (record.cells.size() < max_csv_columns) {
      record.cells.push_back(std::move(cell));
    } else if (!cell.empty()) {
      record.fault = Fault::TooWide;
    }
    at_ += at_row_end() ? 0U : 1U;
    skip_padding();
  }
  for (const std::string_view end : {"\r\r\n", "\r\n", "\r", "\n"}) {
    if (text_.substr(at_).starts_with(end)) {
      at_ += end.size();
      break;
    }
  }
  ++line_;
}

void CsvRecords::skip_padding() {
  while (!at_row_end() && (text_[at_] == ' ' || (text_[at_] == '\t' && separator_ != '\t'))) {
    ++at_;
  }
}

std::string CsvRecords::read_cell(Record& record) {
  std::string cell;
  if (text_[at_] == '"' && !record.commented && !read_quoted(cell)) {
    record.fault = Fault::OpenQuote;
  }
  while (!at_row_end() && !at_separator()) {
    cell += text_[at_++];
  }
  return std::string(trim(cell));
}

// Takes nothing if the quote is never closed.
bool CsvRecords::read_quoted(std::string& cell) {
  std::size_t end = at_ + 1;
  while ((end = text_.find('"', end)) != std::string_view::npos && text_.substr(end, 2) == "\"\"") {
    end += 2;
  }
  if (end == std::string_view::npos) {
    return false;
  }
  cell = replaced(text_.substr(at_ + 1, end - at_ - 1), "\"\"", "\"");
  line_ += static_cast<int>(std::count(cell.begin(), cell.end(), '\n'));
  at_ = end + 1;
  return true;
}

}  // namespace trammel::io
