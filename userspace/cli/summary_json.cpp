#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/summary.h"

namespace trammel::cli {
namespace {

using Json = nlohmann::ordered_json;

struct JsonWriter {
  io::Units units;

  Json operator()(const Summary& summary) const {
    Json object = Json::object();
    for (const Summary::Entry& entry : summary.entries()) {
      object[entry.key] = std::visit(*this, entry.value);
    }
    return object;
  }

  Json operator()(const Summary::Numbers& numbers) const {
    Json list = Json::array();
    for (const double value : numbers.values) {
      list.push_back(numbers.quantity == Summary::Quantity::Count ? Json(std::llround(value))
                                                                  : Json(value * numbers.scale(units)));
    }
    return numbers.is_list ? list : list[0];
  }

  Json operator()(const Summary::Nested& nested) const {
    Json list = Json::array();
    for (const Summary& part : nested.parts) {
      list.push_back((*this)(part));
    }
    return nested.is_table ? list : list[0];
  }

  template <class Plain>
  Json operator()(const Plain& value) const {
    return value;
  }
};

}  // namespace

std::string Summary::to_json(io::Units units) const {
  return JsonWriter{units}(*this).dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace trammel::cli
