#pragma once

#include <string>
#include <vector>

namespace trammel::io {

// Such as "line 4" or "lines 4-9, 12 and 30 more", from numbers in any order.
std::string line_list(std::vector<int> lines);

}  // namespace trammel::io
