#include "machine/nml_link.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <span>

#include "io/error.h"
#include "io/text.h"
#include "io/units.h"
#include "machine/hal_client.h"

// Last, as they define macros such as Error.
#include <emccfg.h>

#include <emc.hh>
#include <emc_nml.hh>
#include <nml_oi.hh>
#include <rcs_print.hh>

namespace trammel::machine {
namespace {

const char* nml_file() {
  const char* chosen = std::getenv("NMLFILE");  // set for whatever LinuxCNC starts
  return chosen != nullptr ? chosen : DEFAULT_EMC_NMLFILE;
}

std::string from_field(std::span<const char> field) {
  return {field.data(), strnlen(field.data(), field.size())};
}

void to_field(std::span<char> field, const std::string& text) {
  field[text.copy(field.data(), field.size() - 1)] = '\0';
}

void require_fit(std::span<const char> field, const std::string& text) {
  if (text.size() >= field.size()) {
    io::fail("{} is longer than the {} bytes that LinuxCNC takes", io::excerpt(text), field.size() - 1);
  }
}

// The first entry is a line number, and -1 is no code.
std::vector<int> active_codes(std::span<const int> codes) {
  std::vector<int> active;
  std::ranges::copy_if(codes.subspan(1), std::back_inserter(active), [](int code) { return code >= 0; });
  std::ranges::sort(active);
  return active;
}

void read_task(const EMC_TASK_STAT& task, Status& status) {
  status.power = task.state == EMC_TASK_STATE_ON      ? Power::on
                 : task.state == EMC_TASK_STATE_ESTOP ? Power::estop
                                                      : Power::off;
  status.mode = task.mode == EMC_TASK_MODE_AUTO  ? TaskMode::automatic
                : task.mode == EMC_TASK_MODE_MDI ? TaskMode::mdi
                                                 : TaskMode::manual;
  status.activity = task.interpState == EMC_TASK_INTERP_IDLE     ? Activity::idle
                    : task.interpState == EMC_TASK_INTERP_PAUSED ? Activity::paused
                                                                 : Activity::running;
  status.work_system = task.g5x_index;
  status.rotation = task.rotation_xy * io::radians_per_degree;
  status.modal = {active_codes(task.activeGCodes), active_codes(task.activeMCodes), task.activeSettings[1],
                  task.activeSettings[2],          task.activeSettings[3],          task.activeSettings[4]};
  status.ini = from_field(task.ini_filename);
  status.program = from_field(task.file);
  status.motion_line = task.motionLine;
}

void read_joints(const EMC_MOTION_STAT& motion, Status& status) {
  for (int index = 0; index < motion.traj.joints; ++index) {
    const EMC_JOINT_STAT& joint = motion.joint[index];
    const bool linear = joint.jointType == EMC_LINEAR;
    const double scale = linear ? status.mm_per_unit : 1 / motion.traj.angularUnits;
    status.joints.push_back({linear, joint.homed != 0, joint.homing != 0, joint.output * scale,
                             joint.minPositionLimit * scale, joint.maxPositionLimit * scale});
  }
  const std::string_view letters = "XYZABCUVW";
  for (std::size_t axis = 0; axis < letters.size(); ++axis) {
    if ((motion.traj.axis_mask & (1 << axis)) != 0) {
      status.axes += letters[axis];
    }
  }
}

}  // namespace

struct NmlLink::Channels {
  RCS_CMD_CHANNEL commands{emcFormat, "emcCommand", "xemc", nml_file()};
  RCS_STAT_CHANNEL status{emcFormat, "emcStatus", "xemc", nml_file()};
  NML messages{emcFormat, "emcError", "xemc", nml_file()};

  [[nodiscard]] const EMC_STAT& snapshot() { return *static_cast<EMC_STAT*>(status.get_address()); }

  int send(RCS_CMD_MSG& command) {
    if (commands.write(&command) != 0) {
      io::fail("LinuxCNC takes no more commands");
    }
    return command.serial_number;
  }
  int send(RCS_CMD_MSG&& command) { return send(command); }
};

NmlLink::NmlLink() = default;
NmlLink::~NmlLink() = default;

std::unique_ptr<NmlLink> NmlLink::open() {
  if (!hal_is_running()) {
    return nullptr;
  }
  set_rcs_print_destination(RCS_PRINT_TO_NULL);
  auto link = std::make_unique<NmlLink>();
  link->channels_ = std::make_unique<Channels>();
  Channels& channels = *link->channels_;
  if (channels.commands.valid() == 0 || channels.messages.valid() == 0 || channels.status.valid() == 0 ||
      channels.status.peek() != EMC_STAT_TYPE || channels.snapshot().motion.traj.joints == 0) {
    return nullptr;
  }
  return link;
}

void NmlLink::poll() {
  if (!hal_is_running() || channels_->status.peek() < 0) {
    io::fail("LinuxCNC has ended");
  }
}

Status NmlLink::status() const {
  const EMC_STAT& now = channels_->snapshot();
  const EMC_TRAJ_STAT& path = now.motion.traj;
  Status status;
  const double mm = status.mm_per_unit = 1 / path.linearUnits;
  const auto point = [mm](const EmcPose& pose) { return Vec3{pose.tran.x, pose.tran.y, pose.tran.z} * mm; };
  read_task(now.task, status);
  read_joints(now.motion, status);
  status.busy = now.status == RCS_EXEC;
  status.in_position = path.inpos;
  status.position = point(path.position);
  status.actual_position = point(path.actualPosition);
  status.probed_position = point(path.probedPosition);
  status.velocity = path.current_vel * mm;
  status.probe_tripped = path.probe_tripped;
  status.probe_input = path.probeval != 0;
  status.work_offset = point(now.task.g5x_offset);
  status.g92_offset = point(now.task.g92_offset);
  status.tool = now.io.tool.toolInSpindle;
  status.tool_offset = point(now.task.toolOffset);
  status.tool_diameter = now.io.tool.toolTableCurrent.diameter * mm;
  status.spindle_speed = std::abs(now.motion.spindle[0].speed) * now.motion.spindle[0].direction;
  status.feed_override = path.scale;
  return status;
}

NmlLink::Progress NmlLink::progress() const {
  const EMC_STAT& now = channels_->snapshot();
  return {now.echo_serial_number, now.status == RCS_ERROR,
          now.command_type == EMC_TASK_ABORT_TYPE || now.command_type == EMC_TASK_SET_STATE_TYPE,
          now.motion.heartbeat};
}

bool NmlLink::jogs_by_joint() const { return channels_->snapshot().motion.traj.mode == EMC_TRAJ_MODE_FREE; }

std::optional<Message> NmlLink::read_message() {
  const NMLTYPE type = channels_->messages.read();
  NMLmsg* message = channels_->messages.get_address();
  const auto made = [](Message::Kind kind, std::span<const char> field) {
    return Message{kind, std::string(io::trim(from_field(field)))};
  };
  switch (type) {
    case EMC_OPERATOR_ERROR_TYPE:
      return made(Message::Kind::error, static_cast<EMC_OPERATOR_ERROR*>(message)->error);
    case EMC_OPERATOR_TEXT_TYPE:
      return made(Message::Kind::text, static_cast<EMC_OPERATOR_TEXT*>(message)->text);
    case EMC_OPERATOR_DISPLAY_TYPE:
      return made(Message::Kind::text, static_cast<EMC_OPERATOR_DISPLAY*>(message)->display);
    case NML_ERROR_TYPE:
      return made(Message::Kind::error, static_cast<NML_ERROR*>(message)->error);
    default:
      return std::nullopt;
  }
}

// Straight into the channel, as the tool changer's process does: sent as a command, a message would
// be refused in some states and abort a program in others.
void NmlLink::write_message(const Message& message) {
  NML channel(emcFormat, "emcError", "tool", nml_file());
  EMC_OPERATOR_ERROR error;
  EMC_OPERATOR_DISPLAY text;
  error.id = text.id = 0;
  to_field(error.error, message.text);
  to_field(text.display, message.text);
  const bool is_error = message.kind == Message::Kind::error;
  if (channel.valid() == 0 || (is_error ? channel.write(error) : channel.write(text)) != 0) {
    io::fail("LinuxCNC takes no more messages");
  }
}

int NmlLink::set_power(Power power) {
  EMC_TASK_SET_STATE command;
  const bool in_estop = channels_->snapshot().task.state == EMC_TASK_STATE_ESTOP;
  command.state = power == Power::estop ? EMC_TASK_STATE_ESTOP
                  : power == Power::on  ? EMC_TASK_STATE_ON
                  : in_estop            ? EMC_TASK_STATE_ESTOP_RESET
                                        : EMC_TASK_STATE_OFF;
  return channels_->send(command);
}

int NmlLink::set_mode(TaskMode mode) {
  EMC_TASK_SET_MODE command;
  command.mode = mode == TaskMode::automatic ? EMC_TASK_MODE_AUTO
                 : mode == TaskMode::mdi     ? EMC_TASK_MODE_MDI
                                             : EMC_TASK_MODE_MANUAL;
  return channels_->send(command);
}

int NmlLink::jog_by_joint() {
  EMC_TRAJ_SET_TELEOP_ENABLE command;
  command.enable = 0;
  return channels_->send(command);
}

int NmlLink::home(int joint) {
  EMC_JOINT_HOME command;
  command.joint = joint;
  return channels_->send(command);
}

int NmlLink::unhome() {
  EMC_JOINT_UNHOME command;
  command.joint = -1;
  return channels_->send(command);
}

int NmlLink::execute(const std::string& line) {
  EMC_TASK_PLAN_EXECUTE command;
  require_fit(command.command, line);
  to_field(command.command, line);
  return channels_->send(command);
}

int NmlLink::open_program(const std::string& path) {
  EMC_TASK_PLAN_OPEN command;
  require_fit(command.file, path);
  to_field(command.file, path);
  channels_->send(EMC_TASK_PLAN_CLOSE());
  return channels_->send(command);
}

int NmlLink::run() {
  EMC_TASK_PLAN_RUN command;
  command.line = 0;
  return channels_->send(command);
}

int NmlLink::abort() { return channels_->send(EMC_TASK_ABORT()); }
int NmlLink::pause() { return channels_->send(EMC_TASK_PLAN_PAUSE()); }
int NmlLink::resume() { return channels_->send(EMC_TASK_PLAN_RESUME()); }

}  // namespace trammel::machine
