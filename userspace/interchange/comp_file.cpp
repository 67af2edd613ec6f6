#include "interchange/comp_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "interchange/curves.h"
#include "io/csv.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::interchange {
namespace {

bool is_remark(std::string_view line) {
  return line.empty() || line[0] == '#' || line[0] == ';' || line[0] == '(';
}

// As LinuxCNC does, this passes over whatever follows the third number.
std::optional<Vec3> comp_row(std::string_view line) {
  const std::vector<std::string_view> words = io::split_words(line.substr(0, line.find_first_of("#;(")));
  Vec3 row;
  for (std::size_t i = 0; i < 3; ++i) {
    const std::optional<double> value = i < words.size() ? io::parse_decimal(words[i]) : std::nullopt;
    if (!value || std::abs(*value) > io::max_length) {
      return std::nullopt;
    }
    row[i] = *value;
  }
  return row;
}

std::vector<Vec3> comp_rows(std::string_view text, const std::string& name,
                            std::vector<std::string>& warnings) {
  std::vector<Vec3> rows;
  io::Location where{name, 0};
  io::Location first_remark{name, 0};
  bool warned = false;
  for (const std::string_view whole : io::split_lines(text)) {
    ++where.line;
    const std::string_view line = io::trim(whole);
    if (is_remark(line)) {
      first_remark.line = first_remark.line == 0 ? where.line : first_remark.line;
      continue;
    }
    const std::optional<Vec3> row = comp_row(line);
    if (!row) {
      io::fail_at(where, "a COMP_FILE's row is three numbers: nominal, forward and reverse");
    }
    if (!rows.empty() && row->x <= rows.back().x) {
      io::fail_at(where, "the nominal positions must ascend, and {:g} follows {:g}", row->x, rows.back().x);
    }
    if (first_remark.line > 0 && !std::exchange(warned, true)) {
      warnings.push_back(io::located(first_remark,
                                     "LinuxCNC stops reading at a comment or a blank line, so it never "
                                     "applied the rows below. They are imported all the same."));
    }
    rows.push_back(*row);
  }
  if (rows.empty()) {
    io::fail_at({name}, "there are no rows");
  }
  return rows;
}

}  // namespace

bool is_comp_file(std::string_view text) {
  constexpr std::size_t top_bytes = 16'384;
  for (const std::string_view line : io::split_lines(text.substr(0, top_bytes))) {
    if (!is_remark(io::trim(line))) {
      return comp_row(io::trim(line)).has_value();
    }
  }
  return false;
}

model::Curve parse_comp_file(std::string_view text, const std::string& name, io::Units units,
                             std::optional<CompType> type, std::vector<std::string>& warnings) {
  const std::vector<Vec3> rows = comp_rows(text, name, warnings);
  double as_actual = 0;
  double as_trim = 0;
  for (const Vec3& row : rows) {
    as_actual = std::max({as_actual, std::abs(row.y - row.x), std::abs(row.z - row.x)});
    as_trim = std::max({as_trim, std::abs(row.y), std::abs(row.z)});
  }
  // Small numbers may be trims or errors, which have opposite signs, so that is never guessed.
  constexpr double plainly = 10;
  if (type != CompType::Trim && as_actual * plainly > as_trim) {
    io::fail_at({name},
                "these are no actual positions, as in a COMP_FILE of type 0. If they are its trims, pass "
                "--comp-type 1. If they are errors, add the header position,forward,reverse.");
  }
  if (type == CompType::Trim && as_actual * plainly < as_trim) {
    io::fail_at({name},
                "these are actual positions, as in a COMP_FILE of type 0, and no trims. Pass --comp-type 0.");
  }
  model::Curve curve;
  curve.source = model::Source::Imported;
  for (const Vec3& row : rows) {
    const auto error = [&](double value) {
      return (type == CompType::Trim ? 0 - value : value - row.x) * io::mm_per(units);
    };
    curve.positions.push_back(row.x * io::mm_per(units));
    curve.values.push_back(error(row.y));
    curve.reverse.push_back(error(row.z));
  }
  if (curve.reverse == curve.values) {
    curve.reverse.clear();
  }
  return curve;
}

model::Curve error_along(const model::MachineModel& model, std::size_t axis, const Vec3& through) {
  model::MachineModel geometric = model;
  geometric.thermal.reset();
  const model::Box box = model::extent(model);
  std::vector<double> positions{box.low[axis], box.high[axis]};
  for (std::size_t direction = 0; direction < 6; ++direction) {
    const std::vector<double>& knots = model.curve(rt::motion_term(axis, direction)).positions;
    positions.insert(positions.end(), knots.begin(), knots.end());
  }
  const model::Curve curve = sampled(positions, [&](double position, double direction) {
    Vec3 q = through;
    q[axis] = position;
    model::Conditions conditions;
    conditions.direction[axis] = direction;
    return model::error_at(geometric, q, conditions)[axis];
  });
  return curve.positions.size() < 2 ? model::Curve{} : curve;
}

std::string format_comp_file(const model::Curve& error, CompType type, io::Units units) {
  const auto number = [&](double mm) {
    return io::fixed(mm / io::mm_per(units), units == io::Units::Inch ? 8 : 6);
  };
  std::string text;
  for (const double nominal : error.positions) {
    const auto entry = [&](double direction) {
      return number(type == CompType::Trim ? -error.at(nominal, direction)
                                           : nominal + error.at(nominal, direction));
    };
    text += fmt::format("{} {} {}\n", number(nominal), entry(1), entry(-1));
  }
  return text;
}

}  // namespace trammel::interchange
