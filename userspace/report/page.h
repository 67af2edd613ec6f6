#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace trammel::report {

// Markup that the program made. Everything passed as a plain string is escaped.
struct Svg {
  std::string markup;
};

std::string escaped(std::string_view text);

// "12.3 µm", from mm.
std::string microns(double mm);

struct KeyFigure {
  std::string label;
  std::string value;
};

// One self-contained HTML file, with no scripts, built from top to bottom.
class Page {
 public:
  explicit Page(std::string_view title, std::string_view subtitle = {});

  Page& heading(std::string_view text);
  Page& paragraph(std::string_view text);
  // Nothing if there are none.
  Page& warnings(const std::vector<std::string>& texts);
  Page& key_figures(const std::vector<KeyFigure>& figures);
  // Columns that hold numbers are set to the right.
  Page& table(const std::vector<std::string>& header, const std::vector<std::vector<std::string>>& rows);
  Page& figure(const Svg& picture, std::string_view caption = {});
  // Side by side, wrapping onto further rows.
  Page& figures(const std::vector<Svg>& pictures, std::string_view caption = {});

  [[nodiscard]] std::string html() const;
  void write(const std::filesystem::path& path) const;

 private:
  std::string title_;
  std::string body_;
};

}  // namespace trammel::report
