#include "cli/summary.h"

namespace trammel::cli {

Summary::Summary() = default;
Summary::~Summary() = default;
Summary::Summary(const Summary& other) = default;
Summary::Summary(Summary&& other) noexcept = default;
Summary& Summary::operator=(const Summary& other) = default;
Summary& Summary::operator=(Summary&& other) noexcept = default;

Summary& Summary::add(std::string key, Value value) {
  entries_.push_back({std::move(key), std::move(value)});
  return *this;
}

Summary& Summary::add(std::string key, std::vector<double> values, Quantity quantity) {
  const bool is_list = values.size() != 1;
  return add(std::move(key), Numbers{std::move(values), is_list, quantity});
}

Summary& Summary::text(std::string key, std::string value) { return add(std::move(key), std::move(value)); }
Summary& Summary::texts(std::string key, std::vector<std::string> values) {
  return add(std::move(key), std::move(values));
}
Summary& Summary::flag(std::string key, bool value) { return add(std::move(key), value); }

Summary& Summary::count(std::string key, std::size_t value) {
  return add(std::move(key), {static_cast<double>(value)}, Quantity::Count);
}

Summary& Summary::number(std::string key, double value, int decimals, std::string unit) {
  return add(std::move(key), Numbers{{value}, false, Quantity::Plain, decimals, std::move(unit)});
}

Summary& Summary::numbers(std::string key, std::vector<double> values, int decimals, std::string unit) {
  return add(std::move(key), Numbers{std::move(values), true, Quantity::Plain, decimals, std::move(unit)});
}

Summary& Summary::length(std::string key, double mm) { return add(std::move(key), {mm}, Quantity::Length); }
Summary& Summary::error(std::string key, double mm) { return add(std::move(key), {mm}, Quantity::Error); }
Summary& Summary::point(std::string key, const Vec3& mm) {
  return add(std::move(key), {mm.x, mm.y, mm.z}, Quantity::Length);
}
Summary& Summary::error(std::string key, const Vec3& mm) {
  return add(std::move(key), {mm.x, mm.y, mm.z}, Quantity::Error);
}
Summary& Summary::feed(std::string key, double mm_per_minute) {
  return add(std::move(key), {mm_per_minute}, Quantity::Feed);
}

Summary& Summary::removal_rate(std::string key, double cubic_mm_per_minute) {
  return add(std::move(key), {cubic_mm_per_minute}, Quantity::RemovalRate);
}

Summary& Summary::duration(std::string key, double seconds) {
  return add(std::move(key), {seconds}, Quantity::Duration);
}
Summary& Summary::group(std::string key, Summary members) {
  return add(std::move(key), Nested{{std::move(members)}, false});
}
Summary& Summary::table(std::string key, std::vector<Summary> rows) {
  return add(std::move(key), Nested{std::move(rows), true});
}

double Summary::Numbers::scale(io::Units units) const {
  const double mm = io::mm_per(units);
  if (quantity == Quantity::RemovalRate) {
    return 1 / (mm * mm * mm);
  }
  return quantity == Quantity::Length || quantity == Quantity::Error || quantity == Quantity::Feed ? 1 / mm
                                                                                                   : 1;
}

}  // namespace trammel::cli
