#include "measure/findings.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/error.h"
#include "io/text.h"
#include "metrology/fits.h"
#include "numeric/statistics.h"

namespace trammel::measure {
namespace {

constexpr double least_suspect = 0.004;  // mm: a smaller oddity is not worth probing again
constexpr double suspect_factor = 4;     // times what is usual among the features

using Coordinates = Vec3 cycles::Hit::*;

struct Fitted {
  Vec3 position;
  double scatter = 0;
  double radius = 0;
};

std::vector<Vec3> points_in(std::span<const cycles::Hits> touches, Coordinates coordinates) {
  std::vector<Vec3> points;
  for (const cycles::Hits& hits : touches) {
    for (const cycles::Hit& hit : hits) {
      points.push_back(hit.*coordinates);
    }
  }
  return points;
}

Fitted fitted_corner(const Feature& corner, const Setup& setup, std::span<const cycles::Hits> touches,
                     Coordinates coordinates) {
  const std::array<Vec3, 3> normals{setup.placement.z_axis, setup.placement.x_axis * corner.outward.x,
                                    setup.placement.y_axis * corner.outward.y};
  const std::size_t each = touches.size() / 3;
  std::array<metrology::Plane, 3> faces;
  Fitted fitted;
  for (std::size_t i = 0; i < 3; ++i) {
    const std::vector<Vec3> points = points_in(touches.subspan(i * each, each), coordinates);
    faces[i] = each < 3 ? metrology::Plane{metrology::centroid(points), normals[i]}
                        : metrology::fit_plane(points, normals[i]);
    fitted.scatter = std::max(fitted.scatter, numeric::largest_magnitude(faces[i].residuals));
  }
  fitted.position = metrology::corner(faces[0], faces[1], faces[2], setup.ball / 2);
  return fitted;
}

Fitted fitted(const Feature& feature, const Setup& setup, std::span<const cycles::Hits> touches,
              Coordinates coordinates) {
  if (feature.shape == Shape::Corner) {
    return fitted_corner(feature, setup, touches, coordinates);
  }
  const metrology::Round sphere = metrology::fit_sphere(points_in(touches, coordinates));
  return {sphere.centre, numeric::largest_magnitude(sphere.residuals), sphere.radius};
}

std::vector<double> stylus_diameters(const std::vector<Finding>& findings) {
  std::vector<double> diameters;
  for (const Finding& finding : findings) {
    if (finding.stylus) {
      diameters.push_back(*finding.stylus);
    }
  }
  return diameters;
}

}  // namespace

Finding finding_from(const Feature& feature, const Setup& setup, const std::vector<cycles::Hits>& touches) {
  try {
    const Fitted raw = fitted(feature, setup, touches, &cycles::Hit::uncompensated);
    Finding finding{fitted(feature, setup, touches, &cycles::Hit::machine).position, raw.position,
                    raw.scatter};
    if (feature.shape == Shape::Sphere) {
      finding.stylus = 2 * raw.radius - feature.size;
    }
    return finding;
  } catch (const io::Error& error) {
    io::fail("feature {}: {}. Check the placement.", io::excerpt(feature.name), error.what());
  }
}

std::optional<double> effective_stylus(const std::vector<Finding>& findings) {
  const std::vector<double> diameters = stylus_diameters(findings);
  return diameters.empty() ? std::nullopt : std::optional(numeric::median(diameters));
}

std::vector<std::size_t> suspects(const std::vector<Finding>& findings) {
  std::vector<double> scatters;
  for (const Finding& finding : findings) {
    scatters.push_back(finding.scatter);
  }
  const std::vector<double> diameters = stylus_diameters(findings);
  const double usual_diameter = numeric::median(diameters);
  const double most_scatter = least_suspect + suspect_factor * numeric::median(scatters);
  const double most_oversize = least_suspect + suspect_factor * numeric::robust_deviation(diameters);
  std::vector<std::size_t> odd;
  for (std::size_t i = 0; i < findings.size(); ++i) {
    if (findings[i].scatter > most_scatter ||
        std::abs(findings[i].stylus.value_or(usual_diameter) - usual_diameter) > most_oversize) {
      odd.push_back(i);
    }
  }
  return odd;
}

}  // namespace trammel::measure
