#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/summary.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::cli {
namespace {

class SummaryWriter {
 public:
  explicit SummaryWriter(io::Units units) : units_(units) {}

  [[nodiscard]] std::string block(const Summary& summary, const std::string& indent) const {
    std::size_t width = 0;
    for (const Summary::Entry& entry : summary.entries()) {
      width = std::max(width, std::holds_alternative<Summary::Nested>(entry.value) ? 0 : entry.key.size());
    }
    std::string text;
    for (const Summary::Entry& entry : summary.entries()) {
      const auto* nested = std::get_if<Summary::Nested>(&entry.value);
      if (nested == nullptr) {
        text += fmt::format("{}{:{}}  {}\n", indent, label(entry), std::max<std::size_t>(width, 1),
                            cell(entry.value));
      } else if (!nested->parts.empty()) {
        text += indent + label(entry) + "\n";
        text +=
            nested->is_table ? table(nested->parts, indent + "  ") : block(nested->parts[0], indent + "  ");
      }
    }
    return text;
  }

 private:
  static std::string label(const Summary::Entry& entry) {
    return io::printable(io::replaced(entry.key, "_", " "));
  }

  static std::size_t characters(const std::string& text) {
    return static_cast<std::size_t>(
        std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xC0) != 0x80; }));
  }

  static std::string duration(double seconds) {
    if (!(seconds >= 60 && seconds < 1e15)) {
      return io::fixed(seconds, seconds < 10 ? 2 : 1) + " s";
    }
    const long long whole = std::llround(seconds);
    return (whole >= 3600 ? fmt::format("{} h ", whole / 3600) : "") +
           fmt::format("{} min {} s", whole / 60 % 60, whole % 60);
  }

  [[nodiscard]] std::string numbers(const Summary::Numbers& given) const {
    using Quantity = Summary::Quantity;
    const bool inch = units_ == io::Units::Inch;
    const std::string length = inch ? "in" : "mm";
    double scale = given.scale(units_);
    int decimals = given.decimals;
    std::string unit = given.unit;
    if (given.quantity == Quantity::Duration) {
      return duration(given.values[0]);
    }
    if (given.quantity == Quantity::Length) {
      decimals = inch ? 5 : 4;
      unit = length;
    } else if (given.quantity == Quantity::Error) {
      scale *= inch ? 1 : io::um_per_mm;
      decimals = inch ? 6 : 2;
      unit = inch ? "in" : "\u00B5m";
    } else if (given.quantity == Quantity::Feed || given.quantity == Quantity::RemovalRate) {
      decimals = inch ? 3 : 0;
      unit = length + (given.quantity == Quantity::Feed ? "/min" : "\u00B3/min");
    }
    std::vector<std::string> parts;
    for (const double value : given.values) {
      parts.push_back(std::isnan(value) ? "-" : io::fixed(value * scale, decimals));
    }
    const bool bare = unit.empty() || parts == std::vector<std::string>{"-"};
    return parts.empty() ? "none" : io::join(parts, ", ") + (bare ? "" : (unit == "%" ? "" : " ") + unit);
  }

  [[nodiscard]] std::string cell(const Summary::Value& value) const {
    if (const auto* flag = std::get_if<bool>(&value)) {
      return *flag ? "yes" : "no";
    }
    if (const auto* text = std::get_if<std::string>(&value)) {
      return io::printable(*text);
    }
    if (const auto* texts = std::get_if<std::vector<std::string>>(&value)) {
      return texts->empty() ? "none" : io::printable(io::join(*texts, ", "));
    }
    const auto* given = std::get_if<Summary::Numbers>(&value);
    return given != nullptr ? numbers(*given) : "...";
  }

  [[nodiscard]] std::string table(const std::vector<Summary>& rows, const std::string& indent) const {
    std::vector<std::string> lines(rows.size() + 1, indent);
    const std::vector<Summary::Entry>& first = rows[0].entries();
    for (std::size_t column = 0; column < first.size(); ++column) {
      std::vector<std::string> cells{label(first[column])};
      std::size_t width = characters(cells[0]);
      for (const Summary& row : rows) {
        cells.push_back(column < row.entries().size() ? cell(row.entries()[column].value) : "");
        width = std::max(width, characters(cells.back()));
      }
      const bool to_right = std::holds_alternative<Summary::Numbers>(first[column].value);
      for (std::size_t row = 0; row < cells.size(); ++row) {
        const std::string padding(width - characters(cells[row]), ' ');
        lines[row] += (to_right ? padding + cells[row] : cells[row] + padding) + "  ";
      }
    }
    for (std::string& line : lines) {
      line.erase(line.find_last_not_of(' ') + 1);
    }
    return io::join(lines, "\n") + "\n";
  }

  io::Units units_;
};

}  // namespace

std::string Summary::to_text(io::Units units) const { return SummaryWriter(units).block(*this, ""); }

}  // namespace trammel::cli
