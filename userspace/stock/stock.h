#pragma once

#include "realtime/vec3.h"

#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace trammel::stock {

class ZMap;

/// All stock is in work coordinates, in mm.
struct Box {
  Vec3 low;
  Vec3 high;
};

/// A round bar standing along Z.
struct Cylinder {
  double x = 0;
  double y = 0;
  double diameter = 0;
  double bottom = 0;
  double top = 0;
};

/// A solid seen from above: whatever lies under an overhang counts as material.
struct Mesh {
  std::vector<std::array<Vec3, 3>> triangles;
};

/// What an earlier program left.
struct Saved {
  std::shared_ptr<const ZMap> map;
};

using Stock = std::variant<Box, Cylinder, Mesh, Saved>;

Box bounds(const Stock& stock);

/// Throws io::Error, naming `source`, if the box is flat or absurdly far out.
void check_extent(const Box& box, const std::string& source);

/// Reads X0,Y0,Z0,X1,Y1,Z1, or cylinder:X,Y,D,Z0,Z1, or the file that `text` names: STL or saved
/// stock. `mm_per_unit` scales the numbers and the STL. Throws io::Error.
Stock parse_stock(std::string_view text, double mm_per_unit = 1);

}  // namespace trammel::stock
