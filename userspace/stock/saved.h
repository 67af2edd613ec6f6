// The file of --save-stock: the line "trammel stock 1", a line with the box and the grid in mm, and then
// Tiles::heights as little-endian floats in one zlib stream.
#pragma once

#include <string>
#include <string_view>

#include "stock/zmap.h"

namespace trammel::stock {

std::string saved_bytes(const ZMap& map);

bool is_saved_stock(std::string_view bytes);

/// `name` is for messages. Throws io::Error.
ZMap parse_saved(std::string_view bytes, const std::string& name);

}  // namespace trammel::stock
