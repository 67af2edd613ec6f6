#include "thermal/fixture.h"

#include <algorithm>
#include <cmath>

#include "cycles/plan.h"
#include "io/text.h"
#include "io/toml.h"

namespace trammel::thermal {
namespace {

constexpr double farthest = 1e5;  // mm

double number_within(const io::Toml& table, std::string_view key, double otherwise, double low, double high) {
  const double value = table.number(key, otherwise);
  if (value < low || value > high) {
    io::fail_at(table.where(key), "{} is {}; it must lie between {} and {}", key, value, low, high);
  }
  return value;
}

Vec3 read_position(const io::Toml& table, std::string_view key) {
  const Vec3 position = table.vec3(key);
  if (!(norm(position) <= farthest)) {
    io::fail_at(table.where(key), "{} reaches beyond 100 m", key);
  }
  return position;
}

void require_span(const io::Toml& table, std::string_view key, double length, const Fixture& fixture) {
  constexpr double least_span = 4;
  if (std::abs(length) < fixture.inset + least_span || std::abs(length) > farthest) {
    io::fail_at(table.where(key), "{} holds {}; each length must be at least {} mm, and at most 100 m", key,
                length, fixture.inset + least_span);
  }
}

void require_clearance(const io::Toml& table, double top, const Fixture& fixture) {
  const double needed = top + cycles::Touch{}.standoff;
  if (fixture.clearance < needed) {
    io::fail_at(table.where("corner"), "clearance is Z {}, and this needs at least Z {}", fixture.clearance,
                needed);
  }
}

Corner read_corner(const io::Toml& table, const std::string& name, const Fixture& fixture) {
  table.allow_only({"name", "corner", "size"});
  Corner body{table.text("name", name), read_position(table, "corner"), table.vec3("size")};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    require_span(table, "size", body.size[axis], fixture);
  }
  if (body.size.z > 0) {
    io::fail_at(table.where("size"), "the corner is at the top, so the Z of size must be negative");
  }
  require_clearance(table, body.corner.z, fixture);
  return body;
}

Square read_square(const io::Toml& table, const Fixture& fixture) {
  table.allow_only({"plane", "corner", "legs", "inside", "error"});
  const std::string plane = io::upper(table.text("plane"));
  Square square;
  square.plane = static_cast<std::size_t>(std::ranges::find(plane_names, plane) - plane_names.begin());
  if (square.plane == plane_names.size()) {
    io::fail_at(table.where("plane"), "plane is {}, not XY, YZ or ZX", io::excerpt(plane));
  }
  if (std::ranges::count(fixture.squares, square.plane, &Square::plane) > 0) {
    io::fail_at(table.where("plane"), "there are two squares for {}", plane);
  }
  const std::vector<double> legs = table.numbers("legs");
  if (legs.size() != 2) {
    io::fail_at(table.where("legs"), "legs takes two lengths: along {}, then along {}", plane[0], plane[1]);
  }
  for (std::size_t i = 0; i < 2; ++i) {
    require_span(table, "legs", legs[i], fixture);
    square.legs[square.axes()[i]] = legs[i];
  }
  square.corner = read_position(table, "corner");
  square.inside = table.boolean("inside", false);
  square.error = number_within(table, "error", 0, -0.01, 0.01);
  if (square.legs.z != 0 && (square.legs.z > 0) != square.inside) {
    io::fail_at(
        table.where("legs"),
        "the probe would have to touch from below. The Z leg runs down from an outside corner, and up "
        "from one with inside = true");
  }
  require_clearance(table, square.corner.z + std::max(square.legs.z, 0.0), fixture);
  return square;
}

Columns read_columns(const io::Toml& table, const Fixture& fixture) {
  table.allow_only({"a", "b", "base", "remounted"});
  Columns columns{read_corner(table.table("a"), "column A", fixture),
                  read_corner(table.table("b"), "column B", fixture),
                  {},
                  table.boolean("remounted", true)};
  if (table.has("base")) {
    columns.base = read_corner(table.table("base"), "base", fixture);
  }
  return columns;
}

Fixture fixture_from(const io::Toml& file) {
  file.require_model("thermal");
  file.allow_only({"format", "kind", "clearance", "inset", "origin", "max_jump", "move_work_offsets",
                   "squares", "block", "columns", "posts"});
  Fixture fixture;
  fixture.clearance = number_within(file, "clearance", file.number("clearance"), -farthest, farthest);
  fixture.inset = number_within(file, "inset", fixture.inset, 1, 100);
  fixture.max_jump = number_within(file, "max_jump", fixture.max_jump, 0.001, 1);
  fixture.move_work_offsets = file.boolean("move_work_offsets", true);
  if (file.has("origin")) {
    fixture.origin = read_position(file, "origin");
  }
  for (const io::Toml& square : file.tables("squares")) {
    fixture.squares.push_back(read_square(square, fixture));
  }
  if (file.has("block")) {
    fixture.block = read_corner(file.table("block"), "block", fixture);
  }
  if (file.has("columns")) {
    fixture.columns = read_columns(file.table("columns"), fixture);
  }
  for (const io::Toml& post : file.tables("posts")) {
    if (fixture.posts.size() == max_posts) {
      io::fail_at(post.where(), "there are more than {} posts", max_posts);
    }
    fixture.posts.push_back(read_corner(post, fmt::format("post {}", fixture.posts.size() + 1), fixture));
  }
  return fixture;
}

}  // namespace

Fixture parse_fixture(std::string_view text, const std::string& name) {
  return fixture_from(io::Toml::parse(text, name));
}

Fixture read_fixture(const std::filesystem::path& path) { return fixture_from(io::Toml::read(path)); }

}  // namespace trammel::thermal
