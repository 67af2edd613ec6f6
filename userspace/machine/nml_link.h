#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "machine/controller.h"

namespace trammel::machine {

/// The one place that knows LinuxCNC's NML types. Nothing here waits.
class NmlLink {
 public:
  /// How far the task controller is with what it has been sent.
  struct Progress {
    int serial = 0;  ///< Of the last command that it took, from any client.
    bool failed = false;
    bool stopped = false;            ///< That command was one that ends a program.
    std::uint32_t servo_cycles = 0;  ///< Wraps round.
  };

  /// Null if LinuxCNC does not answer.
  static std::unique_ptr<NmlLink> open();
  NmlLink();
  ~NmlLink();
  NmlLink(const NmlLink&) = delete;
  NmlLink& operator=(const NmlLink&) = delete;
  NmlLink(NmlLink&&) = delete;
  NmlLink& operator=(NmlLink&&) = delete;

  /// Takes the snapshot that status() and progress() tell of. Throws if LinuxCNC has ended.
  void poll();
  [[nodiscard]] Status status() const;
  [[nodiscard]] Progress progress() const;
  [[nodiscard]] bool jogs_by_joint() const;

  std::optional<Message> read_message();
  static void write_message(const Message& message);

  // Each sends a command and returns its serial number.
  int set_power(Power power);
  int set_mode(TaskMode mode);
  int jog_by_joint();
  int home(int joint);  ///< -1 is all of them, in sequence.
  int unhome();
  int execute(const std::string& line);
  int open_program(const std::string& path);
  int run();
  int abort();
  int pause();
  int resume();

 private:
  struct Channels;
  std::unique_ptr<Channels> channels_;
};

}  // namespace trammel::machine
