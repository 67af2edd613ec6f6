#pragma once

#include <string>
#include <string_view>

#include "stock/stock.h"

namespace trammel::stock {

/// Reads a binary or text STL file. `name` is for messages. Throws io::Error.
Mesh parse_stl(std::string_view bytes, const std::string& name, double mm_per_unit = 1);

}  // namespace trammel::stock
