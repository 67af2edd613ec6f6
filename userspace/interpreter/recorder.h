// Stands where the machine would be: turns the interpreter's commands into moves, and sends them on.
#pragma once

#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "gcode/protocol.h"
#include "interpreter/block.h"

namespace trammel::interpreter {

struct Compensation {
  gcode::Side side = gcode::Side::none;
  int line = 0;
  double radius = 0;
  int orientation = 0;
};

/// Lengths are mm and angles radians.
class Recorder {
 public:
  gcode::protocol::Job job{};
  gcode::State state{};
  Compensation compensation{};  // as the last G41 or G42 set it
  double feed_word = 0;         // in mm; under G93, times the move's length
  double speed_word = 0;
  double pitch = 0;  // mm per turn while the spindle leads, as in G33
  double last_dwell = 0;
  int motion_mode = -1;  // as gcode::code_of
  int modal_zero = -1;   // G28, G53 and the like, in the block being run
  bool compensating = false;
  bool changing_tool = false;
  bool muted = false;  // nothing counts as an event
  std::string parameter_file;
  /// Whether the command being given comes from a remap or another file.
  std::function<bool()> in_external_code;

  /// Of the program's own file, before it is read.
  void begin_line(int line) { line_ = line; }
  void begin_block(const Block& block, bool in_main_file);
  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] bool in_lathe_cycle() const;
  [[nodiscard]] double unit() const { return word_unit(state, 2); }
  [[nodiscard]] const gcode::Pose& position() const { return at_; }

  /// The segment starts at position().
  void move(const gcode::Segment& segment, int own_line);
  void dwell(double seconds);
  /// Something besides a move, which a rewritten program must do at the same point.
  void event(std::string_view name, std::initializer_list<double> values = {});
  void set_frame(const gcode::Frame& frame);
  void set_tool_offset(const gcode::Pose& offset);
  void change_tool(int number);

  void note(std::string_view text);
  void send_block(std::string_view text);
  /// Both end the process.
  [[noreturn]] void fail(std::string_view text);
  [[noreturn]] void finish(bool unterminated, bool open_percent);

 private:
  void describe_move(gcode::Move& move, const Block& block) const;
  void track_known_axes(gcode::Move& move, const Block& block);
  void send_pending();
  template <class Value>
  void send(gcode::protocol::Record record, const Value& value);
  void flush();

  Block block_{};       // the last one read
  Block main_block_{};  // the last one read from the program's own file
  int line_ = 0;
  bool block_has_moved_ = false;
  gcode::Pose at_{};
  gcode::AxisMask known_ = 0;
  double length_tool_ = -1;  // whose length is in force
  std::uint32_t events_ = 0;
  std::uint64_t moves_ = 0;
  std::optional<gcode::State> sent_state_;
  std::uint32_t states_ = 0;
  std::optional<gcode::Move> pending_;  // held until its dwell is known
  int pending_line_ = 0;
  std::string output_;
};

/// The canonical functions take no context, so there is one.
Recorder& recorder();

}  // namespace trammel::interpreter
