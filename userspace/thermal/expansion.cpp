#include "thermal/expansion.h"

#include <cmath>

#include "metrology/fits.h"
#include "metrology/placement.h"
#include "thermal/linear_fit.h"

// One Gauss-Newton fit over both probings. A warm contact, once corrected by the thermal terms and
// carried back through the remounting, must lie on the same plane as the cold ones of its face.

namespace trammel::thermal {
namespace {

// The unknowns are the nine terms, of which the drift stands for the artifact's shift; then its turn;
// then three for each face.
constexpr std::size_t first_turn = rt::ThermalTerms::count;
constexpr std::size_t first_face = first_turn + 3;

constexpr double unmeasured_squareness = 30e-6;  // the size of the changes in Kim and Chung's machine
constexpr double free_expansion = 1e-3;          // keeps an axis that is not spanned from spoiling the rest
constexpr double useless_expansion = 100e-6;

class ExpansionFit {
 public:
  explicit ExpansionFit(const std::vector<BodyTwice>& bodies) {
    for (const BodyTwice& body : bodies) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        add_face(body, axis);
      }
    }
  }

  // Returns the uncertainties with the step.
  std::vector<Estimate> improve(const Estimates& change, bool remounted) {
    LinearFit fit(unknowns());
    for (const Point& point : points_) {
      fit.observe(gradient(point), {-residual(point), point.uncertainty});
    }
    for (std::size_t i = 0; i < 3; ++i) {
      const Estimate known = change[first_squareness + i].value_or(Estimate{0, unmeasured_squareness});
      fit.observe(first_squareness + i, {known.value - terms_.squareness[i], known.uncertainty});
      fit.observe(first_expansion + i, {-terms_.expansion[i], free_expansion});
      if (!remounted) {
        fit.observe(first_turn + i, {0, 1e-9});
      }
    }
    const std::optional<std::vector<Estimate>> step = fit.solve();
    if (!step) {
      io::fail("the readings of the columns do not determine their faces");
    }
    apply(*step);
    return *step;
  }

  void refuse_outlier() const {
    constexpr double form_error = 0.004;  // mm; a ground face is no flatter
    const Point* worst = &points_.front();
    for (const Point& point : points_) {
      worst = std::abs(residual(point)) > std::abs(residual(*worst)) ? &point : worst;
    }
    if (!(std::abs(residual(*worst)) <= form_error + 6 * worst->uncertainty)) {
      const Face& face = faces_[worst->face];
      io::fail("a touch on the {} face of {} lies {:.3f} mm from the fit. Clean it and probe again",
               "XYZ"[face.axis], face.body, std::abs(residual(*worst)));
    }
  }

  [[nodiscard]] const rt::ThermalTerms& terms() const { return terms_; }

 private:
  struct Face {
    std::string body;
    std::size_t axis;
    Vec3 point;
    Vec3 normal;  // its component along `axis` stays 1
  };
  struct Point {
    Vec3 at;  // from centre_
    std::size_t face;
    bool warm;
    double uncertainty;
  };

  void add_face(const BodyTwice& body, std::size_t axis) {
    const std::vector<Vec3> cold = body.cold.face(axis);
    const std::vector<Vec3> warm = body.warm.face(axis);
    if (cold.size() < 3 || warm.size() < 3) {
      io::fail("the {} face of {} has fewer than three touches", "XYZ"[axis], body.name);
    }
    if (faces_.empty()) {
      centre_ = cold.front();
    }
    for (const Vec3& at : cold) {
      points_.push_back({at - centre_, faces_.size(), false, body.cold.uncertainty});
    }
    for (const Vec3& at : warm) {
      points_.push_back({at - centre_, faces_.size(), true, body.warm.uncertainty});
    }
    faces_.push_back({body.name, axis, metrology::centroid(cold) - centre_, {}});
    faces_.back().normal[axis] = 1;
  }

  [[nodiscard]] std::size_t unknowns() const { return first_face + 3 * faces_.size(); }

  [[nodiscard]] Vec3 as_cold(const Point& point) const {
    return point.warm ? metrology::turn(mounting_, point.at + rt::thermal_error(terms_, point.at)) : point.at;
  }

  [[nodiscard]] double residual(const Point& point) const {
    return dot(faces_[point.face].normal, as_cold(point) - faces_[point.face].point);
  }

  [[nodiscard]] numeric::Vector gradient(const Point& point) const {
    const Face& face = faces_[point.face];
    const Vec3 at = as_cold(point);
    numeric::Vector row(unknowns());
    for (std::size_t i = 0; point.warm && i < first_face; ++i) {
      row[i] = i < first_turn ? dot(face.normal, metrology::turn(mounting_, term_effect(i, point.at)))
                              : cross(at, face.normal)[i - first_turn];
    }
    for (std::size_t i = 0; i < 3; ++i) {
      row[first_face + 3 * point.face + i] = i == face.axis ? -1 : at[i] - face.point[i];
    }
    return row;
  }

  void apply(const std::vector<Estimate>& step) {
    for (std::size_t i = 0; i < first_turn; ++i) {
      terms_[i] += step[i].value;
    }
    const Vec3 turn{step[first_turn].value, step[first_turn + 1].value, step[first_turn + 2].value};
    mounting_ = metrology::compose(metrology::placement_from({}, turn), mounting_);
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      for (std::size_t i = 0; i < 3; ++i) {
        (i == faces_[f].axis ? faces_[f].point : faces_[f].normal)[i] += step[first_face + 3 * f + i].value;
      }
    }
  }

  Vec3 centre_{};
  std::vector<Face> faces_;
  std::vector<Point> points_;
  rt::ThermalTerms terms_{};
  metrology::Placement mounting_{};
};

}  // namespace

Estimates fit_expansion(const std::vector<BodyTwice>& bodies, const Estimates& change, bool remounted) {
  ExpansionFit fit(bodies);
  std::vector<Estimate> step;
  for (int pass = 0; pass < 6; ++pass) {  // each gains a factor of the remounting angle
    step = fit.improve(change, remounted);
  }
  fit.refuse_outlier();
  Estimates found;
  for (std::size_t term = first_expansion; term < first_squareness; ++term) {
    if (step[term].uncertainty < useless_expansion) {
      found[term] = {fit.terms()[term], step[term].uncertainty};
    }
  }
  return found;
}

}  // namespace trammel::thermal
