#pragma once

// The truth for tests of identification. It turns and shifts points exactly, and shares no code with the
// model.

#include <array>
#include <random>
#include <string>
#include <vector>

#include "identify/identify.h"

namespace trammel::test {

struct HiddenMachine {
  // Of u = position / 300 mm: slope·u + bow·u² + wave·sin(2π·position / period + phase).
  struct Motion {
    double slope = 0;
    double bow = 0;
    double wave = 0;
    double period = 1;
    double phase = 0;
  };

  std::string chain = "XYZ";
  std::array<std::array<Motion, 6>, 3> motions{};  // [axis][along X, Y, Z, then about them]
  Vec3 scale{};
  Vec3 squareness{};  // the paper's PXY, PYZ and PZX

  static HiddenMachine paper_hot();
  static HiddenMachine with_21_errors(unsigned seed);

  [[nodiscard]] Vec3 tip(const Vec3& joints) const;
  [[nodiscard]] Vec3 joints_for(const Vec3& tip) const;
};

struct Pose {
  Vec3 centre;
  Vec3 angles{};  // degrees about X, then Y, then Z
};

// About their own middles. The first is the paper's: 450 × 350 × 225 mm.
std::vector<identify::CertifiedPoint> seventeen_columns();
std::vector<identify::CertifiedPoint> grid_of(const Vec3& size, int across, int along, int up);
// For self-calibration: turned, shifted, raised and tilted.
std::vector<Pose> six_poses();
std::vector<identify::KnownLength> three_lengths(const std::vector<identify::CertifiedPoint>& columns);

std::vector<identify::Reading> probe(const HiddenMachine& machine,
                                     const std::vector<identify::CertifiedPoint>& artifact,
                                     const std::vector<Pose>& poses, double noise, unsigned seed);

// The worst error of a distance between unprobed points, each a mix of readings and so inside their hull.
struct Verdict {
  double before = 0;
  double after = 0;
  [[nodiscard]] double removed() const { return 1 - after / before; }
};
Verdict judge(const HiddenMachine& machine, const identify::Identification& result);

}  // namespace trammel::test
