#include "thermal/plans.h"

#include <cmath>

namespace trammel::thermal {
namespace {

// Adds the touches of one face. The probe comes round by `outside`, a point off every face's edge.
void add_face(cycles::Station& station, const std::vector<Vec3>& contacts, const Vec3& direction,
              const Vec3& outside) {
  const std::size_t first = station.touches.size();
  for (const Vec3& contact : contacts) {
    station.touches.push_back({contact, direction});
  }
  if (first > 0) {
    station.touches[first].via = {outside};
  }
}

Vec3 part_along(const Vec3& vector, std::size_t axis) {
  Vec3 part{};
  part[axis] = vector[axis];
  return part;
}

// The point of an edge that lies `fraction` of the way from the inset to the end.
Vec3 along_edge(const Vec3& edge, double inset, double fraction) {
  return normalized(edge) * std::lerp(inset, norm(edge), fraction);
}

}  // namespace

cycles::Station square_station(const Fixture& fixture, const Square& square) {
  const double into = square.inside ? -1 : 1;
  const std::array legs{part_along(square.legs, square.axes()[0]), part_along(square.legs, square.axes()[1])};
  const Vec3 outside =
      square.corner - (normalized(legs[0]) + normalized(legs[1])) * into * cycles::Touch{}.standoff;
  cycles::Station station{std::string("square ") + plane_names[square.plane]};
  for (std::size_t face = 0; face < 2; ++face) {
    const auto at = [&](std::size_t end) {
      return square.corner + along_edge(legs[face], fixture.inset, static_cast<double>(end));
    };
    // Towards the corner on the first leg, and away from it on the second.
    add_face(station, {at(1 - face), at(face)}, normalized(legs[1 - face]) * into, outside);
  }
  return station;
}

cycles::Station corner_station(const Fixture& fixture, const Corner& body, int grid,
                               const std::array<bool, 3>& faces) {
  const std::array edges{part_along(body.size, 0), part_along(body.size, 1), part_along(body.size, 2)};
  const Vec3 outside = body.corner - (normalized(edges[0]) + normalized(edges[1]) + normalized(edges[2])) *
                                         cycles::Touch{}.standoff;
  const auto step = [&](std::size_t axis, int index) {
    return along_edge(edges[axis % 3], fixture.inset, grid == 1 ? 0.5 : index / (grid - 1.0));
  };
  cycles::Station station{body.name};
  for (const std::size_t axis : {2U, 0U, 1U}) {
    std::vector<Vec3> contacts;
    for (int row = 0; row < grid; ++row) {
      for (int column = 0; column < grid; ++column) {
        contacts.push_back(body.corner + step(axis + 2, row) +
                           step(axis + 1, row % 2 == 0 ? column : grid - 1 - column));
      }
    }
    if (faces[axis]) {
      add_face(station, contacts, normalized(edges[axis]), outside);
    }
  }
  return station;
}

std::size_t axis_of(const cycles::Touch& touch) {
  return touch.direction.x != 0 ? 0 : touch.direction.y != 0 ? 1 : 2;
}

}  // namespace trammel::thermal
