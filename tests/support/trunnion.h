// An account of the xyzac-trt machine that shares no code with the linearizer, to judge it by.
#pragma once

#include <algorithm>
#include <complex>

#include "gcode/program.h"

namespace trammel::test {

struct Trunnion {
  double y_offset = 20;
  double z_offset = 10;

  /// On the workpiece.
  [[nodiscard]] Vec3 tip(const gcode::Pose& joints) const {
    const auto yz =
        std::complex(joints.xyz.y - y_offset, joints.xyz.z - z_offset) * std::polar(1.0, -joints.abc.x);
    const auto xy = std::complex(joints.xyz.x, yz.real() + y_offset) * std::polar(1.0, -joints.abc.z);
    return {xy.real(), xy.imag(), yz.imag() + z_offset};
  }

  [[nodiscard]] Vec3 tool_axis(const gcode::Pose& joints) const {
    return tip({joints.xyz + Vec3{0, 0, 1}, joints.abc}) - tip(joints);
  }

  /// The furthest that the tip gets from its move of `path` during the cuts of `joints`. Infinite unless they
  /// pass through the end of each cut in turn.
  [[nodiscard]] double deviation(const gcode::Program& path, const gcode::Program& joints,
                                 int samples = 64) const {
    const auto is_cut = [](const gcode::Move& move) { return move.kind != gcode::Motion::rapid; };
    auto part = joints.moves.begin();
    double worst = 0;
    for (const gcode::Move& move : path.tool_path()) {
      for (bool reached = !is_cut(move); !reached; ++part) {
        part = std::find_if(part, joints.moves.end(), is_cut);
        if (part == joints.moves.end()) {
          return INFINITY;
        }
        for (int sample = 0; sample <= samples; ++sample) {
          worst = std::max(worst, distance_to(move, tip(pose_at(*part, 1.0 * sample / samples))));
        }
        reached = norm(part->end.abc - move.end.abc) < 1e-8 && norm(tip(part->end) - move.end.xyz) < 2e-4;
      }
    }
    return worst;
  }
};

}  // namespace trammel::test
