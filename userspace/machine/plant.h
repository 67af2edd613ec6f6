#pragma once

#include "realtime/vec3.h"

#include <array>
#include <string>
#include <vector>

/// Sets the scene in simplant, the virtual machine, and reads its truth. Only simulations, and the
/// verdicts of tests and demos, have any use for this. Lengths are mm, in the table's true frame.
namespace trammel::machine::plant {

/// The values of simplant.0.preset.
enum class Preset {
  perfect = 0,
  paper_cold = 1,  ///< Kim and Chung's three squareness errors, and nothing else.
  paper_hot = 2,   ///< Their nine parameters when hot, and nothing else.
  cold = 3,        ///< paper_cold and 18 motion errors: 21 in all.
  hot = 4,         ///< paper_hot and the same 18.
};

/// The values of simplant.0.body.N.shape.
enum class Shape { none = 0, sphere = 1, box = 2, cylinder = 3, ring = 4, tool_setter = 5 };

struct Body {
  Shape shape = Shape::none;
  Vec3 centre;
  Vec3 size;      ///< See the functions below.
  Vec3 rotation;  ///< About the fixed X, then Y, then Z; radians.
};

/// The stem runs down the body's own Z, `stem_length` from the ball's centre.
[[nodiscard]] Body sphere(Vec3 centre, double diameter, double stem_diameter = 0, double stem_length = 0);
[[nodiscard]] Body box(Vec3 corner, Vec3 opposite_corner);
[[nodiscard]] Body cylinder(Vec3 centre, double diameter, double height);
[[nodiscard]] Body ring(Vec3 centre, double bore, double outside_diameter, double height);
/// Trips when the end of any tool presses on it. `top` is the middle of its face.
[[nodiscard]] Body tool_setter(Vec3 top, double diameter, double height);

/// `body` turned about the origin, then shifted. `turn` holds the images of the X, Y and Z axes.
[[nodiscard]] Body moved(const Body& body, const std::array<Vec3, 3>& turn, Vec3 shift);

constexpr int max_bodies = 96;

/// The full name of one of the plant's pins: pin("noise").
[[nodiscard]] std::string pin(const std::string& name);

/// HAL commands that put `bodies` in slots from `first` on, for SimulationOptions::hal or a file.
[[nodiscard]] std::vector<std::string> hal_commands(const std::vector<Body>& bodies, int first = 0);
[[nodiscard]] std::string hal_command(Preset preset);

// The rest acts on a running simplant, and returns once the servo thread has seen the change.

/// Replaces everything on the table.
void place(const std::vector<Body>& bodies);
void set_preset(Preset preset);
/// Sets any pin: set("noise", 0.0002).
void set(const std::string& name, double value);

/// Where the tool tip truly is now. Compare it with the commanded position to judge compensation.
[[nodiscard]] Vec3 true_tip();
/// The uncompensated error with the slides at `position`, now, without moving there.
[[nodiscard]] Vec3 error_at(Vec3 position);
/// Whether the stylus has been driven past its over-travel, or its shaft has hit something.
[[nodiscard]] bool crashed();

}  // namespace trammel::machine::plant
