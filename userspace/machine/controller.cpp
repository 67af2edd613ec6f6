#include "machine/controller.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "io/error.h"
#include "io/ini.h"
#include "io/text.h"
#include "machine/nml_link.h"

namespace trammel::machine {

bool ModalState::has_g(int tenths) const { return std::ranges::binary_search(g_codes, tenths); }

bool Status::homed() const { return !joints.empty() && std::ranges::all_of(joints, &JointStatus::homed); }

struct Controller::Link {
  std::unique_ptr<NmlLink> nml = NmlLink::open();
  std::vector<Message> messages;
  std::vector<std::string> errors;  // since the present command began
  bool refused = false;             // shows in the status for one cycle, and may come with no words
  bool stopped = false;
  int serial = 0;

  void read_messages() {
    while (std::optional<Message> message = nml->read_message()) {
      // A late servo cycle and a correction cut short are reported as errors, but stop nothing.
      if (message->kind == Message::Kind::error && !message->text.starts_with("Unexpected realtime delay") &&
          !message->is_partial_correction()) {
        errors.push_back(io::printable(message->text));
      }
      messages.push_back(std::move(*message));
    }
  }

  void wait(const std::function<bool()>& done, const std::string& what, Seconds timeout) const {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    for (nml->poll(); !done(); nml->poll()) {
      if (std::chrono::steady_clock::now() > deadline) {
        io::fail("timed out after {:.0f} s waiting for {}", timeout.count(), what);
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(3));
    }
  }

  // `send` returns a serial number. This returns once LinuxCNC has taken the command.
  void command(const std::function<int()>& send) {
    read_messages();
    errors.clear();
    stopped = false;
    nml->poll();
    serial = send();
    wait([this] { return nml->progress().serial >= serial; }, "LinuxCNC to take a command", command_timeout);
    refused = nml->progress().failed && nml->progress().serial == serial;
  }

  void throw_if_failed() {
    read_messages();
    if (!errors.empty()) {
      io::fail("LinuxCNC: {}", io::join(std::exchange(errors, {}), "; "));
    }
  }

  // Waits for the effect of the last command.
  void await(const std::function<bool(const Status&)>& reached, const std::string& what,
             Seconds timeout = command_timeout) {
    wait(
        [&] {
          const bool done = reached(nml->status());
          if (!done) {
            throw_if_failed();
          }
          return done;
        },
        what, timeout);
  }

  void require_idle_and_on() const {
    nml->poll();
    const Status now = nml->status();
    if (now.power != Power::on) {
      io::fail("the machine is {}", now.power == Power::estop ? "in e-stop" : "off");
    }
    if (now.activity != Activity::idle) {
      io::fail("LinuxCNC is running a program");
    }
  }

  [[nodiscard]] bool in_mode(TaskMode mode) const {
    nml->poll();
    return nml->status().mode == mode;
  }

  // AXIS changes the mode a moment after it sees a program end, and in another mode LinuxCNC ignores a run
  // without a word. All clients' commands are numbered in one series, so a gap shows one that came between.
  void begin(TaskMode mode, const std::function<void()>& prepare, const std::function<int()>& send) {
    constexpr int attempts = 10;
    for (int attempt = 0; attempt < attempts; ++attempt) {
      require_idle_and_on();
      if (!in_mode(mode)) {
        command([&] { return nml->set_mode(mode); });
        await(
            [&](const Status& now) {
              return (now.mode == mode && !now.busy) || nml->progress().serial != serial;
            },
            "the change of mode");
      }
      prepare();
      if (!in_mode(mode)) {
        continue;
      }
      const int last = nml->progress().serial;
      command(send);
      if (serial == last + 1) {
        return;
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(100));  // for that command to take effect
      if (in_mode(mode)) {
        return;
      }
      if (nml->status().activity != Activity::idle) {
        command([this] { return nml->abort(); });
      }
    }
    io::fail("another user interface keeps changing LinuxCNC's mode");
  }

  void leave_coordinated_motion() {
    command([this] { return nml->jog_by_joint(); });
    await([this](const Status&) { return nml->jogs_by_joint(); }, "joint mode");
  }
};

bool Controller::available() { return NmlLink::open() != nullptr; }

Controller::Controller() : link_(std::make_unique<Link>()) {
  if (!link_->nml) {
    io::fail("LinuxCNC is not running, or it runs as another user");
  }
}

Controller::~Controller() = default;

Status Controller::status() {
  link_->nml->poll();
  return link_->nml->status();
}

Status Controller::wait_until(const std::function<bool(const Status&)>& reached, const std::string& what,
                              Seconds timeout) {
  link_->wait([&] { return reached(link_->nml->status()); }, what, timeout);
  return link_->nml->status();
}

void Controller::set_power(Power power) {
  if (power == Power::on && status().power == Power::estop) {
    set_power(Power::off);
  }
  if (status().power == power) {
    return;
  }
  link_->command([&] { return link_->nml->set_power(power); });
  const auto reached = [power](const Status& now) { return now.power == power; };
  if (power == Power::on) {
    link_->await(reached, "the machine to turn on");
  } else {
    wait_until(reached, power == Power::off ? "the machine to be off" : "e-stop");
    link_->stopped = true;
  }
}

void Controller::set_mode(TaskMode mode) {
  if (status().mode != mode) {
    link_->command([&] { return link_->nml->set_mode(mode); });
    link_->await([&](const Status& now) { return now.mode == mode && !now.busy; }, "the change of mode");
  }
}

void Controller::home(Seconds timeout) {
  link_->require_idle_and_on();
  unhome();
  const Status before = status();
  const auto home_joints = [&](int joint) {
    link_->command([&] { return link_->nml->home(joint); });
    link_->await(
        [joint](const Status& now) {
          if (now.power != Power::on) {
            io::fail("the machine was turned off while it homed");
          }
          return std::ranges::none_of(now.joints, &JointStatus::homing) && now.in_position &&
                 (joint < 0 ? now.homed() : now.joints[static_cast<std::size_t>(joint)].homed);
        },
        "homing", timeout);
  };
  const std::optional<double> sequence = io::Ini::read(before.ini).number("JOINT_0", "HOME_SEQUENCE");
  if (sequence) {
    home_joints(-1);
    return;
  }
  for (std::size_t joint = 0; joint < before.joints.size(); ++joint) {
    home_joints(static_cast<int>(joint));
  }
}

void Controller::unhome() {
  set_mode(TaskMode::manual);
  if (std::ranges::any_of(status().joints, &JointStatus::homed)) {
    if (status().power == Power::on) {
      link_->leave_coordinated_motion();
    }
    link_->command([this] { return link_->nml->unhome(); });
    link_->await([](const Status& now) { return std::ranges::none_of(now.joints, &JointStatus::homed); },
                 "the joints to lose their home");
  }
}

void Controller::make_ready() {
  set_power(Power::on);
  if (!status().homed()) {
    home();
  }
}

void Controller::open(const std::filesystem::path& program) {
  link_->command([&] { return link_->nml->open_program(std::filesystem::absolute(program).string()); });
  link_->throw_if_failed();
}

void Controller::mdi(const std::string& line, Seconds timeout) {
  start_mdi(line);
  finish(timeout);
}

void Controller::run(const std::filesystem::path& program, Seconds timeout) {
  start(program);
  finish(timeout);
}

void Controller::start_mdi(const std::string& line) {
  link_->begin(
      TaskMode::mdi, [] {}, [&] { return link_->nml->execute(line); });
}

void Controller::start(const std::filesystem::path& program) {
  link_->begin(
      TaskMode::automatic, [&] { open(program); }, [this] { return link_->nml->run(); });
}

void Controller::finish(Seconds timeout, const std::function<void(const Status&)>& progress) {
  Link& link = *link_;
  // That LinuxCNC refuses another client's command, such as a jog or homing, is no failure of the program.
  int seen = link.serial;
  bool other_refused = false;
  // Motion takes a move before it reports it, and LinuxCNC looks finished in between. So it must look so in
  // several servo cycles.
  std::optional<std::uint32_t> at_rest_since;
  link.wait(
      [&] {
        const Status now = link.nml->status();
        const NmlLink::Progress task = link.nml->progress();
        if (std::exchange(seen, task.serial) != task.serial) {
          other_refused = task.failed;
        }
        link.refused = link.refused || (task.failed && !other_refused);
        link.stopped = link.stopped || (task.serial != link.serial && task.stopped);
        link.read_messages();
        if (progress) {
          progress(now);
        }
        const bool at_rest = now.activity == Activity::idle && !now.busy && now.in_position;
        at_rest_since = at_rest ? std::optional(at_rest_since.value_or(task.servo_cycles)) : std::nullopt;
        return now.power != Power::on || (at_rest_since && task.servo_cycles - *at_rest_since >= 2);
      },
      "the program to end", timeout);
  if (seen != link.serial) {
    link.read_messages();
    std::erase_if(link.errors, [](const std::string& text) {
      return text.starts_with("can't do that (") || text.starts_with("Can't switch mode");
    });
  }
  link.throw_if_failed();
  if (status().power != Power::on) {
    std::this_thread::sleep_for(std::chrono::milliseconds(150));  // an e-stop shows first as "off"
    const Power power = status().power;
    io::fail("the program was stopped: the machine is {}", power == Power::estop ? "in e-stop" : "off");
  }
  if (link.stopped) {
    io::fail("the program was aborted");
  }
  if (link.refused) {
    io::fail("the program failed; LinuxCNC's own display shows why");
  }
}

void Controller::abort() {
  link_->command([this] { return link_->nml->abort(); });
  link_->stopped = true;
  wait_until(
      [](const Status& now) {
        return now.activity == Activity::idle && (now.power != Power::on || (now.in_position && !now.busy));
      },
      "the machine to stand still");
}

void Controller::pause() {
  link_->command([this] { return link_->nml->pause(); });
  link_->await([](const Status& now) { return now.activity != Activity::running && now.velocity == 0; },
               "the pause");
}

void Controller::resume() {
  link_->command([this] { return link_->nml->resume(); });
}

std::vector<Message> Controller::take_messages() {
  link_->read_messages();
  return std::exchange(link_->messages, {});
}

void Controller::tell_operator(const Message& message) { NmlLink::write_message(message); }

}  // namespace trammel::machine
