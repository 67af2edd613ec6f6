#include "stock/stl.h"

#include <bit>
#include <cstdint>
#include <cstring>

#include "io/error.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::stock {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::size_t stl_title_bytes = 80;
constexpr std::size_t stl_header_bytes = 84;
constexpr std::size_t stl_facet_bytes = 50;

std::size_t promised_facets(std::string_view bytes) {
  std::uint32_t count = 0;
  if (bytes.size() >= stl_header_bytes) {
    std::memcpy(&count, bytes.data() + stl_title_bytes, sizeof count);
  }
  return count;
}

Mesh parse_binary_stl(std::string_view bytes, const std::string& name) {
  Mesh mesh;
  for (std::size_t n = 0; n < promised_facets(bytes); ++n) {
    std::array<std::array<float, 3>, 4> facet{};  // the normal, then the corners
    std::memcpy(facet.data(), bytes.data() + stl_header_bytes + n * stl_facet_bytes, sizeof facet);
    auto& triangle = mesh.triangles.emplace_back();
    for (std::size_t k = 0; k < 3; ++k) {
      triangle[k] = {facet[k + 1][0], facet[k + 1][1], facet[k + 1][2]};
      if (!is_finite(triangle[k])) {
        io::fail_at({name}, "triangle {} has a corner that is not a number. Export the STL again.", n + 1);
      }
    }
  }
  return mesh;
}

Vec3 parse_vertex(const std::vector<std::string_view>& words, const io::Location& where) {
  Vec3 vertex;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto value = words.size() == 4 ? io::parse_decimal(words[axis + 1]) : std::nullopt;
    if (!value) {
      io::fail_at(where, "a vertex needs three numbers");
    }
    vertex[axis] = *value;
  }
  return vertex;
}

Mesh parse_text_stl(std::string_view text, const std::string& name) {
  Mesh mesh;
  std::vector<Vec3> corners;
  io::Location where{name};
  bool ended = false;
  for (const std::string_view line : io::split_lines(text)) {
    ++where.line;
    const auto words = io::split_words(io::trim(line));
    const std::string keyword = words.empty() ? "" : io::lower(words[0]);
    if (keyword == "vertex") {
      corners.push_back(parse_vertex(words, where));
      ended = false;
    } else if (keyword == "endfacet") {
      if (corners.size() != 3) {
        io::fail_at(where, "this facet has {} vertices, not 3", corners.size());
      }
      mesh.triangles.push_back({corners[0], corners[1], corners[2]});
      corners.clear();
    } else if (keyword == "endsolid") {
      ended = corners.empty();
    }
  }
  if (!mesh.triangles.empty() && !ended) {
    io::fail_at(where, "the STL file ends before its endsolid. Export it again.");
  }
  return mesh;
}

}  // namespace

Mesh parse_stl(std::string_view bytes, const std::string& name, double mm_per_unit) {
  // Binary files may begin with "solid" too, so the size decides.
  const std::size_t binary_size = stl_header_bytes + promised_facets(bytes) * stl_facet_bytes;
  const bool binary = promised_facets(bytes) > 0 && binary_size <= bytes.size() &&
                      bytes.size() < binary_size + stl_facet_bytes;
  Mesh mesh = binary ? parse_binary_stl(bytes, name) : parse_text_stl(io::decode_text(bytes, name), name);
  if (mesh.triangles.empty()) {
    io::fail_at({name}, "this is neither a whole STL file nor stock saved by --save-stock");
  }
  for (auto& triangle : mesh.triangles) {
    for (Vec3& corner : triangle) {
      corner *= mm_per_unit;
    }
  }
  return mesh;
}

}  // namespace trammel::stock
