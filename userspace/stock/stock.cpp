#include "stock/stock.h"

#include <algorithm>
#include <filesystem>

#include "io/csv.h"
#include "io/file.h"
#include "io/number.h"
#include "io/text.h"
#include "stock/saved.h"
#include "stock/stl.h"

namespace trammel::stock {
namespace {

constexpr std::size_t max_stock_file_bytes = std::size_t{1} << 30U;

Box box_around(const Box& box) { return box; }

Box box_around(const Cylinder& bar) {
  const double radius = bar.diameter / 2;
  return {{bar.x - radius, bar.y - radius, bar.bottom}, {bar.x + radius, bar.y + radius, bar.top}};
}

Box box_around(const Mesh& mesh) {
  Box box{mesh.triangles.at(0)[0], mesh.triangles.at(0)[0]};
  for (const auto& triangle : mesh.triangles) {
    for (const Vec3& corner : triangle) {
      box = {lowest(box.low, corner), highest(box.high, corner)};
    }
  }
  return box;
}

Box box_around(const Saved& saved) { return saved.map->box(); }

// Empty unless every field is a number.
std::vector<double> length_list(std::string_view text, double mm_per_unit) {
  std::vector<double> lengths;
  for (const std::string_view field : io::split(text, ',')) {
    const auto number = io::parse_number(field);
    if (!number) {
      return {};
    }
    lengths.push_back(*number * mm_per_unit);
  }
  return lengths;
}

Stock parse_unchecked(std::string_view text, double mm_per_unit) {
  constexpr std::string_view cylinder = "cylinder:";
  if (io::lower(text).starts_with(cylinder)) {
    if (const auto n = length_list(text.substr(cylinder.size()), mm_per_unit); n.size() == 5) {
      return Cylinder{n[0], n[1], n[2], std::min(n[3], n[4]), std::max(n[3], n[4])};
    }
  } else if (const auto n = length_list(text, mm_per_unit); n.size() == 6) {
    const Vec3 corner{n[0], n[1], n[2]};
    const Vec3 opposite{n[3], n[4], n[5]};
    return Box{lowest(corner, opposite), highest(corner, opposite)};
  }
  const std::string name(text);
  if (std::error_code ignored; !std::filesystem::exists(name, ignored)) {
    io::fail(
        "--stock {} is neither six numbers X0,Y0,Z0,X1,Y1,Z1, nor cylinder:X,Y,D,Z0,Z1, nor a file that "
        "exists",
        io::excerpt(text));
  }
  const std::string bytes = io::read_bytes(name, max_stock_file_bytes);
  if (is_saved_stock(bytes)) {
    return Saved{std::make_shared<const ZMap>(parse_saved(bytes, name))};
  }
  return parse_stl(bytes, name, mm_per_unit);
}

}  // namespace

Box bounds(const Stock& stock) {
  return std::visit([](const auto& solid) { return box_around(solid); }, stock);
}

void check_extent(const Box& box, const std::string& source) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (!(box.low[axis] >= -io::max_length && box.high[axis] <= io::max_length)) {
      io::fail("{}: the stock reaches more than {} mm from the origin. Check its units.", source,
               io::max_length);
    }
    if (!(box.high[axis] - box.low[axis] >= 1e-3)) {
      io::fail("{}: the stock has no size along {}", source, "XYZ"[axis]);
    }
  }
}

Stock parse_stock(std::string_view text, double mm_per_unit) {
  Stock stock = parse_unchecked(text, mm_per_unit);
  check_extent(bounds(stock), "--stock " + io::excerpt(text));
  return stock;
}

}  // namespace trammel::stock
