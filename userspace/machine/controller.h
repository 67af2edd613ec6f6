#pragma once

#include "realtime/vec3.h"

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace trammel::machine {

using Seconds = std::chrono::duration<double>;

enum class Power { estop, off, on };
enum class TaskMode { manual, automatic, mdi };
enum class Activity { idle, running, paused };

struct JointStatus {
  bool linear = true;
  bool homed = false;
  bool homing = false;
  double position = 0;  ///< Commanded; mm or degrees, as are the next two.
  double min_limit = 0;
  double max_limit = 0;
};

/// The interpreter's modes. They run ahead of the motion while a program runs.
struct ModalState {
  std::vector<int> g_codes;    ///< In tenths, ascending: G38.2 is 382, G54 is 540.
  std::vector<int> m_codes;    ///< Ascending.
  double feed = 0;             ///< The F word, in the program's units.
  double speed = 0;            ///< The S word.
  double path_tolerance = -1;  ///< G64's P and Q words; negative if not given.
  double cam_tolerance = -1;

  [[nodiscard]] bool has_g(int tenths) const;
  bool operator==(const ModalState&) const = default;
};

/// A snapshot of LinuxCNC. Lengths are mm whatever the machine's units, in machine coordinates.
struct Status {
  Power power = Power::estop;
  TaskMode mode = TaskMode::manual;
  Activity activity = Activity::idle;
  bool busy = false;  ///< With a command, from any client, or with starting up.
  bool in_position = false;
  std::vector<JointStatus> joints;
  std::string axes;  ///< The letters in use, such as "XYZ".
  double mm_per_unit = 1;

  Vec3 position;  ///< Commanded, of the gauge point: no tool or work offset is taken off.
  Vec3 actual_position;
  Vec3 probed_position;
  double velocity = 0;  ///< Along the path, mm/s.
  bool probe_tripped = false;
  bool probe_input = false;

  int work_system = 1;  ///< 1 is G54.
  Vec3 work_offset;
  Vec3 g92_offset;
  double rotation = 0;  ///< Of the work system about Z, radians.
  int tool = 0;         ///< In the spindle.
  Vec3 tool_offset;
  double tool_diameter = 0;
  double spindle_speed = 0;  ///< rpm, negative in reverse, 0 when stopped.
  double feed_override = 1;
  ModalState modal;

  std::filesystem::path ini;
  std::filesystem::path program;
  int motion_line = 0;

  [[nodiscard]] bool homed() const;
};

struct Message {
  enum class Kind { error, text };
  Kind kind = Kind::text;
  std::string text;

  /// From lobecomp, which had to cut a correction short.
  [[nodiscard]] bool is_partial_correction() const {
    return text.find("only partly corrected") != std::string::npos;
  }
};

/// A client of the running LinuxCNC, over NML. Every command waits for its effect, and throws
/// io::Error with LinuxCNC's own words if it is refused, fails, or times out.
///
/// LinuxCNC hands each message to one reader only. This client reads them while a command of its
/// own is under way and in take_messages(); otherwise it leaves them to the operator's interface.
class Controller {
 public:
  static constexpr Seconds command_timeout{60};
  static constexpr Seconds program_timeout{24 * 3600};

  /// Whether LinuxCNC is running, so that a Controller can be made.
  [[nodiscard]] static bool available();

  /// Throws io::Error if LinuxCNC is not running.
  Controller();
  ~Controller();
  Controller(const Controller&) = delete;
  Controller& operator=(const Controller&) = delete;
  Controller(Controller&&) = delete;
  Controller& operator=(Controller&&) = delete;

  [[nodiscard]] Status status();
  /// Polls until `reached`. `what` completes "timed out waiting for ...".
  Status wait_until(const std::function<bool(const Status&)>& reached, const std::string& what,
                    Seconds timeout = command_timeout);

  void set_power(Power power);
  void set_mode(TaskMode mode);
  /// Homes every joint, in the configuration's sequence, or one by one if it has none.
  void home(Seconds timeout = Seconds{300});
  void unhome();
  /// Out of e-stop, on, and homed if not yet. For simulations: on steel, leave it to the operator.
  void make_ready();

  /// Makes this the program that the operator's Run starts.
  void open(const std::filesystem::path& program);
  /// Runs one line, or a whole file, to its end.
  void mdi(const std::string& line, Seconds timeout = program_timeout);
  void run(const std::filesystem::path& program, Seconds timeout = program_timeout);
  /// The same in two steps: these return once LinuxCNC has taken the command...
  void start_mdi(const std::string& line);
  void start(const std::filesystem::path& program);
  /// ...and this waits for the end. It throws on an error, e-stop, machine off or an abort from
  /// elsewhere. `progress`, if given, is called every few milliseconds.
  void finish(Seconds timeout = program_timeout, const std::function<void(const Status&)>& progress = {});

  /// Stops the program and waits for the machine to stand still.
  void abort();
  void pause();
  void resume();

  /// The errors and the (MSG, ...) and (DEBUG, ...) texts since the last call.
  std::vector<Message> take_messages();
  /// Shows a message in the operator's interface.
  void tell_operator(const Message& message);

 private:
  struct Link;
  std::unique_ptr<Link> link_;
};

}  // namespace trammel::machine
