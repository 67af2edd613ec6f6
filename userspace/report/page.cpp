#include "report/page.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/file.h"
#include "io/number.h"
#include "io/text.h"
#include "io/units.h"

namespace trammel::report {
namespace {

constexpr std::string_view style_sheet = R"(
body{font:15px/1.5 system-ui,sans-serif;color:#1d2530;background:#fff;max-width:980px;margin:2em auto;padding:0 1em}
h1{font-size:1.7em;margin:0}h2{font-size:1.2em;margin:1.8em 0 .5em;border-bottom:1px solid #d9dee5}
p,li,td{overflow-wrap:anywhere}.sub,figcaption,footer,dt{color:#596575}figcaption,footer{font-size:.9em}footer{margin-top:3em}
dl{display:flex;flex-wrap:wrap;gap:.7em;margin:1.2em 0}dl div{background:#f2f5f8;border-radius:6px;padding:.6em 1em;flex:1 1 auto}
dt{font-size:.85em}dd{margin:0;font-size:1.35em;font-weight:600}
.warnings{background:#fff6e0;border-left:4px solid #d98e04;padding:.6em 1em .6em 2em}
table{border-collapse:collapse;margin:.8em 0;font-variant-numeric:tabular-nums}
th,td{padding:.2em .9em;border-bottom:1px solid #e4e8ed;text-align:left}.number{text-align:right}
figure{margin:1em 0;break-inside:avoid}.row{display:flex;flex-wrap:wrap;gap:10px;align-items:flex-start}svg{max-width:100%;height:auto}
)";

std::string element(std::string_view tag, std::string_view text, std::string_view style = {}) {
  return fmt::format("<{0}{1}>{2}</{0}>", tag, style.empty() ? "" : fmt::format(" class=\"{}\"", style),
                     escaped(text));
}

bool holds_numbers(const std::vector<std::vector<std::string>>& rows, std::size_t column) {
  return std::all_of(rows.begin(), rows.end(), [&](const std::vector<std::string>& row) {
    return column >= row.size() || row[column].empty() || row[column].find_first_of("+-0123456789") == 0;
  });
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string markup = io::replaced(io::printable(text), "&", "&amp;");
  for (const auto& [raw, entity] :
       {std::pair{"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}}) {
    markup = io::replaced(markup, raw, entity);
  }
  return markup;
}

std::string microns(double mm) { return io::fixed(mm * io::um_per_mm, 1) + " \u00B5m"; }

Page::Page(std::string_view title, std::string_view subtitle)
    : title_(title), body_(element("h1", title) + "\n") {
  if (!subtitle.empty()) {
    body_ += element("p", subtitle, "sub") + "\n";
  }
}

Page& Page::heading(std::string_view text) {
  body_ += element("h2", text) + "\n";
  return *this;
}

Page& Page::paragraph(std::string_view text) {
  body_ += element("p", text) + "\n";
  return *this;
}

Page& Page::warnings(const std::vector<std::string>& texts) {
  std::string items;
  for (const std::string& text : texts) {
    items += element("li", text);
  }
  body_ += texts.empty() ? "" : "<ul class=\"warnings\">" + items + "</ul>\n";
  return *this;
}

Page& Page::key_figures(const std::vector<KeyFigure>& figures) {
  body_ += "<dl>";
  for (const KeyFigure& shown : figures) {
    body_ += "<div>" + element("dt", shown.label) + element("dd", shown.value) + "</div>";
  }
  body_ += "</dl>\n";
  return *this;
}

Page& Page::table(const std::vector<std::string>& header, const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::string_view> styles;
  for (std::size_t column = 0; column < header.size(); ++column) {
    styles.emplace_back(holds_numbers(rows, column) ? "number" : "");
  }
  const auto add_row = [&](const std::vector<std::string>& cells, std::string_view tag) {
    body_ += "<tr>";
    for (std::size_t column = 0; column < header.size(); ++column) {
      body_ += element(tag, column < cells.size() ? cells[column] : "", styles[column]);
    }
    body_ += "</tr>\n";
  };
  body_ += "<table>\n";
  add_row(header, "th");
  for (const std::vector<std::string>& row : rows) {
    add_row(row, "td");
  }
  body_ += "</table>\n";
  return *this;
}

Page& Page::figure(const Svg& picture, std::string_view caption) { return figures({picture}, caption); }

Page& Page::figures(const std::vector<Svg>& pictures, std::string_view caption) {
  body_ += "<figure><div class=\"row\">\n";
  for (const Svg& picture : pictures) {
    body_ += picture.markup;
  }
  body_ += "</div>" + (caption.empty() ? "" : element("figcaption", caption)) + "</figure>\n";
  return *this;
}

std::string Page::html() const {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" "
      "content=\"width=device-width,initial-scale=1\">\n{}\n<style>{}</style>\n</head>\n"
      "<body>\n{}<footer>Written by Trammel.</footer>\n</body>\n</html>\n",
      element("title", title_), style_sheet, body_);
}

void Page::write(const std::filesystem::path& path) const { io::write_atomic(path, html()); }

}  // namespace trammel::report
