#include "stock/saved.h"

#include <zlib.h>

#include <algorithm>

#include "io/error.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::stock {
namespace {

constexpr std::string_view saved_mark = "trammel stock ";
constexpr std::string_view saved_first_line = "trammel stock 1\n";
constexpr double best_zlib_ratio = 1032;

}  // namespace

std::string saved_bytes(const ZMap& map) {
  const auto& [low, high] = map.box();
  std::string bytes = fmt::format("{}{} {} {} {} {} {} {}\n", saved_first_line, low.x, low.y, low.z, high.x,
                                  high.y, high.z, map.grid());
  const std::vector<float>& heights = map.tiles().heights;
  const std::size_t header = bytes.size();
  const uLong raw = heights.size() * sizeof(float);
  uLongf packed = compressBound(raw);
  bytes.resize(header + packed);
  if (compress2(reinterpret_cast<Bytef*>(&bytes[header]), &packed,
                reinterpret_cast<const Bytef*>(heights.data()), raw, Z_BEST_SPEED) != Z_OK) {
    io::fail("there is not enough memory to save the stock");
  }
  bytes.resize(header + packed);
  return bytes;
}

bool is_saved_stock(std::string_view bytes) { return bytes.starts_with(saved_mark); }

ZMap parse_saved(std::string_view bytes, const std::string& name) {
  if (!bytes.starts_with(saved_first_line)) {
    io::fail_at({name, 1},
                "this version reads only saved stock of format 1. Make it again with --save-stock.");
  }
  const auto damaged = [&] {
    return io::Error({name}, "the saved stock is damaged. Make it again with --save-stock.");
  };
  bytes.remove_prefix(saved_first_line.size());
  const std::size_t line_end = bytes.find('\n');
  const auto words = io::split_words(bytes.substr(0, line_end));
  std::array<double, 7> numbers{};
  if (line_end == std::string_view::npos || words.size() != numbers.size()) {
    throw damaged();
  }
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const auto number = io::parse_number(words[i]);
    if (!number) {
      throw damaged();
    }
    numbers[i] = *number;
  }
  bytes.remove_prefix(line_end + 1);
  const Box box{{numbers[0], numbers[1], numbers[2]}, {numbers[3], numbers[4], numbers[5]}};
  const double grid = numbers[6];
  check_extent(box, name);
  if (grid <= 0 ||
      cell_count(box, grid) * sizeof(float) > static_cast<double>(bytes.size()) * best_zlib_ratio) {
    throw damaged();
  }
  check_grid_fits(box, grid);

  Tiles tiles(box, grid);
  const uLong expected = tiles.heights.size() * sizeof(float);
  uLongf raw = expected;
  const int status = uncompress(reinterpret_cast<Bytef*>(tiles.heights.data()), &raw,
                                reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  const auto in_box = [&](float height) {
    return height >= tiles.floor() && height <= static_cast<float>(box.high.z);
  };
  if (status != Z_OK || raw != expected || !std::ranges::all_of(tiles.heights, in_box)) {
    throw damaged();
  }
  return ZMap(std::move(tiles));
}

}  // namespace trammel::stock
