#include "interchange/import.h"

#include <fmt/core.h>

#include <algorithm>

#include "interchange/curves.h"
#include "interchange/terms_csv.h"
#include "io/error.h"
#include "io/text.h"
#include "numeric/statistics.h"

namespace trammel::interchange {
namespace {

constexpr double doubtful_error = 0.5;  // mm
constexpr double greatest_error = 10;

model::MachineModel terms_of(const std::string& text, const std::string& name, const ImportOptions& options,
                             std::vector<std::string>& warnings) {
  model::Curve curve;
  if (is_rtl(text)) {
    curve = curve_of(parse_rtl(text, name, options.reading));
    if (curve.reverse.empty() && !curve.uncertainty.empty()) {
      warnings.push_back(
          name +
          ": every run lists its targets in the same order, so all are taken to go one way. If "
          "the even runs went back, pass --alternate.");
    }
  } else if (is_terms_csv(text)) {
    return parse_terms_csv(text, name, options.reading);
  } else if (!is_runs_csv(text) && is_comp_file(text)) {
    curve = parse_comp_file(text, name, options.reading.units, options.comp_type, warnings);
  } else {
    curve = curve_of(parse_runs_csv(text, name, options.reading));
  }
  if (!options.axis) {
    io::fail_at({name}, "the file does not say which axis it is of. Pass --axis, or write X={}.", name);
  }
  model::MachineModel model;
  model.curve(rt::motion_term(*options.axis, *options.axis)) = std::move(curve);
  return model;
}

void check_curve(model::Curve& curve, rt::Term term, const std::string& name,
                 std::vector<std::string>& warnings) {
  if (curve.positions.size() < 2) {
    io::fail_at({name}, "{} has only one position, and needs two or more", rt::term_name(term));
  }
  const double largest =
      std::max(numeric::largest_magnitude(curve.values), numeric::largest_magnitude(curve.reverse));
  if (largest > doubtful_error) {
    const std::string doubt =
        fmt::format("{} reaches {:g} mm. If the file's errors are in µm, pass --error-unit um.",
                    rt::term_name(term), largest);
    if (largest > greatest_error) {
      throw io::Error({name}, doubt);
    }
    warnings.push_back(io::located({name}, doubt));
  }
  if (const std::size_t count = curve.positions.size(); count > max_imported_samples) {
    warnings.push_back(
        fmt::format("{}: {} was thinned from {} positions to {}, which changes it by up to {:.2g} {}", name,
                    rt::term_name(term), count, max_imported_samples, thin(curve, max_imported_samples),
                    rt::is_angle(term) ? "rad" : "mm"));
  }
}

}  // namespace

void import_file(std::string_view bytes, const std::string& name, const ImportOptions& options,
                 Imported& into) {
  const model::MachineModel found = terms_of(io::decode_text(bytes, name), name, options, into.warnings);
  if (terms_in(found).empty()) {
    io::fail_at({name}, "the columns of the errors are empty");
  }
  for (const rt::Term term : terms_in(found)) {
    if (into.terms.source(term) != model::Source::Unseen) {
      io::fail_at({name}, "an earlier file gives {} too", rt::term_name(term));
    }
    if (!rt::is_motion_term(term)) {
      into.terms.constant(term) = found.constant(term);
      continue;
    }
    model::Curve& curve = into.terms.curve(term) = found.curve(term);
    check_curve(curve, term, name, into.warnings);
    for (double& position : curve.positions) {
      position += options.shift;
    }
  }
}

std::vector<rt::Term> terms_in(const model::MachineModel& model) {
  std::vector<rt::Term> terms;
  for (std::size_t i = 0; i < rt::term_count; ++i) {
    if (model.source(rt::term_at(i)) != model::Source::Unseen) {
      terms.push_back(rt::term_at(i));
    }
  }
  return terms;
}

}  // namespace trammel::interchange
