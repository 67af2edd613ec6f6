// LinuxCNC holds a blend to the P of G64 in X, Y and Z alone. The rotaries blend along with them, and where
// they carry the tip faster than those joints move, the tip cuts a corner by several times P.
#pragma once

#include <optional>

#include "linearize/kinematics.h"

namespace trammel::linearize {

/// Follows the cuts of a joint-space program in order.
class Corners {
 public:
  /// `tolerance` is what a blend may add to the tip's error, in mm.
  Corners(const Kinematics& kinematics, double tolerance) : kinematics_(kinematics), tolerance_(tolerance) {}

  /// Takes the first and last blocks of the next cut. Returns the P that the cut before it must end with: the
  /// tolerance, halved as often as need be, or 0 where only an exact stop will do.
  double next(const gcode::Segment& first, const gcode::Segment& last, const gcode::Frame& frame);
  /// The machine stops before the next cut.
  void stop() { last_.reset(); }

 private:
  struct Cut {
    gcode::Segment segment;
    gcode::Frame frame;
  };

  const Kinematics& kinematics_;
  double tolerance_;
  std::optional<Cut> last_;
};

}  // namespace trammel::linearize
