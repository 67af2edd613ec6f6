#include "interchange/terms_csv.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "interchange/columns.h"
#include "io/text.h"

namespace trammel::interchange {
namespace {

constexpr std::size_t geometric_terms = 21;
constexpr double greatest_angle = 0.02;  // radians: more is a number in another unit

std::optional<double> radians_per(std::string_view unit) {
  constexpr double degree = io::radians_per_degree;
  static const std::map<std::string_view, double> units{{"", 1},
                                                        {"rad", 1},
                                                        {"mm/mm", 1},
                                                        {"mrad", 1e-3},
                                                        {"mm/m", 1e-3},
                                                        {"urad", 1e-6},
                                                        {"um/m", 1e-6},
                                                        {"ppm", 1e-6},
                                                        {"deg", degree},
                                                        {"degrees", degree},
                                                        {"°", degree},
                                                        {"arcmin", degree / 60},
                                                        {"arcsec", degree / 3600},
                                                        {"arcsecs", degree / 3600},
                                                        {"\"", degree / 3600}};
  const auto found = units.find(io::replaced(io::replaced(io::lower(unit), "\u00B5", "u"), "\u03BC", "u"));
  return found == units.end() ? std::nullopt : std::optional(found->second);
}

// Letter O is often typed for the zero of EC0Y.
std::optional<rt::Term> geometric_term(std::string_view name) {
  const std::optional<rt::Term> term = rt::find_term(io::replaced(io::lower(name), "o", "0"));
  return term && rt::index_of(*term) < geometric_terms ? term : std::nullopt;
}

Names term_columns() {
  Names names{"ecoy", "eboz", "eaoz"};
  for (std::size_t i = 0; i < geometric_terms; ++i) {
    names.push_back(io::lower(rt::term_name(rt::term_at(i))));
  }
  return names;
}

std::optional<Names> terms_header(std::string_view text) {
  if (io::Csv::has_header(text, {"term", "value"})) {
    return Names{"term", "value"};
  }
  Names keys = position_columns;
  keys.insert(keys.end(), {"x", "y", "z"});
  // Squareness needs no position.
  const Names squareness{"ec0y", "eb0z", "ea0z", "ecoy", "eboz", "eaoz"};
  const std::optional<Names> header = header_with(text, keys, term_columns());
  return header ? header : header_with(text, squareness, squareness);
}

class TermReader {
 public:
  TermReader(const io::Csv& csv, const ReadOptions& options) : csv_(csv), options_(options) {}

  // One row a sample: term,position,value[,reverse][,unit].
  void read_listed(const io::CsvRow& row) {
    const std::optional<rt::Term> term = geometric_term(row.text("term"));
    if (!term) {
      io::fail_at(row.where(), "{} is none of the 21 names of ISO 230-1, such as EXX, ECX and EC0Y",
                  io::excerpt(row.text("term")));
    }
    take(row, *term, "value", "reverse");
  }

  // One column a term.
  void read_across(const io::CsvRow& row) {
    for (const std::string& column : csv_.columns()) {
      if (const std::optional<rt::Term> term = geometric_term(column); term && row.has(column)) {
        take(row, *term, column, column + "_reverse");
      }
    }
  }

  model::MachineModel finish() {
    for (auto& [term, runs] : runs_) {
      model_.curve(term) = curve_of(runs.finish(csv_.name()));
    }
    return model_;
  }

 private:
  [[nodiscard]] double value(const io::CsvRow& row, rt::Term term, const std::string& column) const {
    const bool own_unit = row.has("unit");
    if (!rt::is_angle(term) && !own_unit) {
      return error_length(csv_, row, column, options_);
    }
    const std::string& unit = own_unit ? row.text("unit") : csv_.unit(column);
    const std::optional<double> scale =
        rt::is_angle(term) ? radians_per(unit) : io::mm_per_named_unit(io::lower(unit));
    if (!scale) {
      io::fail_at(row.where(), "{} cannot be in {}. Use {}.", rt::term_name(term), io::excerpt(unit),
                  rt::is_angle(term) ? "rad, urad, arcsec, deg or mm/m" : "mm, um or inch");
    }
    const double scaled = row.number(column) * *scale;
    if (std::abs(scaled) > (rt::is_angle(term) ? greatest_angle : io::max_length)) {
      io::fail_at(row.where(),
                  "{0} of {1:g} {2} is too large for a machine's error. Name its unit, as in \"{0} ({3})\".",
                  rt::term_name(term), scaled, rt::is_angle(term) ? "radians" : "mm",
                  rt::is_angle(term) ? "urad" : "um");
    }
    return scaled;
  }

  void take(const io::CsvRow& row, rt::Term term, const std::string& column, const std::string& reverse) {
    const double found = value(row, term, column);
    if (row.has(reverse) && !rt::is_positioning(term)) {
      io::fail_at(row.where(), "only EXX, EYY and EZZ can have a reverse value");
    }
    if (!rt::is_motion_term(term)) {
      model::Constant& constant = model_.constant(term);
      if (constant.source == model::Source::Imported && constant.value != found) {
        io::fail_at(row.where(), "{} is one number, and an earlier row gives another", rt::term_name(term));
      }
      constant = {model::Source::Imported, found};
      return;
    }
    const std::string axis(1, "xyz"[rt::moving_axis(term)]);
    const std::string general = column_among(csv_, position_columns);
    const double position = row.length(csv_.has(axis) || general.empty() ? axis : general);
    runs_[term].add(position, true, found);
    if (row.has(reverse)) {
      runs_[term].add(position, false, value(row, term, reverse));
    }
  }

  const io::Csv& csv_;
  const ReadOptions& options_;
  std::map<rt::Term, RunsBuilder> runs_;
  model::MachineModel model_;
};

// A mistyped name must not drop a term in silence.
void require_known_terms(const io::Csv& csv) {
  for (const std::string& column : csv.columns()) {
    const std::string_view stem = std::string_view(column).substr(0, column.find('_'));
    const bool looks_like_term = stem.size() >= 3 && stem.size() <= 4 && stem[0] == 'e' &&
                                 stem.find_first_not_of("xyzabc0o", 1) == std::string_view::npos;
    if (looks_like_term &&
        (!geometric_term(stem) || (column != stem && column != std::string(stem) + "_reverse"))) {
      io::fail_at({csv.name()}, "column {} is none of the 21 names of ISO 230-1. A unit goes in brackets.",
                  io::excerpt(column));
    }
  }
}

}  // namespace

bool is_terms_csv(std::string_view text) { return terms_header(text).has_value(); }

model::MachineModel parse_terms_csv(std::string_view text, const std::string& name,
                                    const ReadOptions& options) {
  const Names header = terms_header(text).value_or(Names{"term", "value"});
  const io::Csv csv = io::Csv::parse(text, name, header, options.units);
  require_known_terms(csv);
  TermReader reader(csv, options);
  for (const io::CsvRow& row : csv) {
    if (header[0] == "term") {
      reader.read_listed(row);
    } else {
      reader.read_across(row);
    }
  }
  return reader.finish();
}

}  // namespace trammel::interchange
