// Three processes make a sandbox: the original one, which waits outside; the first process of the
// new namespaces, whose end takes all others with it; and the program, which carries on.

#include "machine/sandbox.h"

#include <fcntl.h>
#include <linux/capability.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "io/error.h"
#include "io/file.h"
#include "io/paths.h"
#include "io/process.h"
#include "machine/sandbox_mounts.h"

namespace trammel::machine {
namespace {

// rtapi_app refuses to run as root, and needs some other user to act as.
constexpr uid_t stand_in_user = 65533;

void sandbox_step(bool done, const char* what) {
  if (!done) {
    io::fail("cannot make the sandbox: {} failed: {}", what, io::system_reason());
  }
}

void write_own_setting(const char* file, const std::string& text) {
  const io::Descriptor setting(open(file, O_WRONLY | O_CLOEXEC));
  sandbox_step(setting.valid() && write(setting.get(), text.data(), text.size()) > 0, file);
}

// Root needs no user namespace, and keeps its access to every file without one.
void start_process_namespace() {
  if (geteuid() == 0 && unshare(CLONE_NEWPID) == 0) {
    return;
  }
  const uid_t user = geteuid();
  const gid_t group = getegid();
  if (unshare(CLONE_NEWUSER | CLONE_NEWPID) != 0) {
    io::fail(
        "cannot make the sandbox that keeps a simulation away from a real LinuxCNC: {}. Allow user "
        "namespaces (sysctl user.max_user_namespaces, kernel.unprivileged_userns_clone), or run as root; "
        "a container needs --privileged.",
        io::system_reason());
  }
  write_own_setting("/proc/self/setgroups", "deny");
  write_own_setting("/proc/self/uid_map", fmt::format("{} {} 1", user == 0 ? stand_in_user : user, user));
  write_own_setting("/proc/self/gid_map", fmt::format("{0} {0} 1", group));
}

// NML's server listens on localhost.
void raise_loopback() {
  const io::Descriptor socket_fd(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  ifreq request{};
  std::string_view("lo").copy(request.ifr_name, IFNAMSIZ - 1);
  request.ifr_flags = IFF_UP;
  sandbox_step(ioctl(socket_fd.get(), SIOCSIFFLAGS, &request) == 0, "raising the loopback interface");
}

// Without these rights rtapi_app falls back to ordinary threads, and can reach no I/O port.
void give_up_realtime() {
  const rlimit none{0, 0};
  sandbox_step(setrlimit(RLIMIT_RTPRIO, &none) == 0, "giving up realtime priority");
  sandbox_step(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0, "disabling set-user-ID programs");
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> rights{};
  sandbox_step(syscall(SYS_capget, &header, rights.data()) == 0, "reading capabilities");
  for (const int right : {CAP_SYS_NICE, CAP_SYS_RESOURCE, CAP_SYS_RAWIO, CAP_IPC_LOCK, CAP_SYS_MODULE}) {
    sandbox_step(prctl(PR_CAPBSET_DROP, right, 0, 0, 0) == 0, "dropping a capability");
    rights[0].effective &= ~(1U << right);
    rights[0].permitted &= ~(1U << right);
    rights[0].inheritable &= ~(1U << right);
  }
  sandbox_step(syscall(SYS_capset, &header, rights.data()) == 0, "dropping capabilities");
}

std::string variable_or_empty(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

void set_sandbox_environment(const std::filesystem::path& scratch, const SandboxOptions& options) {
  if (options.display) {
    setenv("XAUTHORITY", (variable_or_empty("HOME") + "/.Xauthority").c_str(), 0);
  } else {
    unsetenv("DISPLAY");
  }
  for (const char* name : {"INI_FILE_NAME", "CONFIG_DIR", "NMLFILE", "DBUS_SESSION_BUS_ADDRESS"}) {
    unsetenv(name);
  }
  const std::string path = io::program_path().parent_path().string() + ":" + variable_or_empty("PATH");
  setenv("PATH", path.c_str(), 1);
  setenv("HOME", (scratch / "home").c_str(), 1);
  setenv("TMPDIR", (scratch / "tmp").c_str(), 1);
  setenv("RTAPI_FIFO_PATH", (scratch / "rtapi_fifo").c_str(), 1);
  setenv("RTAPI_UID", std::to_string(stand_in_user).c_str(), 1);
  setenv("RTAPI_CPU_NUMBER", "-1", 1);  // not the core that is set aside for a real servo thread
}

// Waits for `child`, reaps orphans and passes on `signals`, which must be blocked. Returns a shell's status.
int supervise(pid_t child, const sigset_t& signals) {
  for (;;) {
    siginfo_t signal{};
    if (sigwaitinfo(&signals, &signal) < 0) {
      continue;
    }
    // What the terminal sends has reached the whole process group already.
    if (signal.si_signo != SIGCHLD && signal.si_code != SI_KERNEL) {
      kill(child, signal.si_signo);
    }
    int status = 0;
    for (pid_t ended = 0; (ended = waitpid(-1, &status, WNOHANG)) > 0;) {
      if (ended == child) {
        return io::shell_status(status);
      }
    }
  }
}

}  // namespace

void enter_sandbox(const SandboxOptions& options) {
  std::fflush(nullptr);
  start_process_namespace();
  // Not under TMPDIR: the path of rtapi_app's socket in it must be short.
  std::string scratch = "/tmp/trammel-XXXXXX";
  sandbox_step(mkdtemp(scratch.data()) != nullptr, "making a folder in /tmp");

  sigset_t signals;
  sigset_t mask_before;
  sigemptyset(&signals);
  for (const int signal : {SIGCHLD, SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    sigaddset(&signals, signal);
  }
  std::signal(SIGCHLD, SIG_DFL);
  sigprocmask(SIG_BLOCK, &signals, &mask_before);

  const pid_t first = fork();
  sandbox_step(first >= 0, "fork");
  if (first > 0) {
    const int status = supervise(first, signals);
    rmdir(scratch.c_str());
    _exit(status);
  }

  prctl(PR_SET_PDEATHSIG, SIGKILL);
  sandbox_step(unshare(CLONE_NEWNS | CLONE_NEWIPC | CLONE_NEWNET) == 0, "unshare");
  const mode_t umask_before = umask(022);
  mount_sandbox(scratch);
  umask(umask_before);
  raise_loopback();
  give_up_realtime();
  set_sandbox_environment(scratch, options);

  const pid_t program = fork();
  sandbox_step(program >= 0, "fork");
  if (program > 0) {
    _exit(supervise(program, signals));
  }
  sigprocmask(SIG_SETMASK, &mask_before, nullptr);
}

bool in_sandbox() { return access(sandbox_mark, F_OK) == 0; }

}  // namespace trammel::machine
