// Keeps the interpreter away from a running machine. A symbol defined here takes the place of the one in
// LinuxCNC's libraries.
#include <dlfcn.h>
#include <fmt/core.h>
#include <hal.h>
#include <wordexp.h>

#include <set>
#include <string>

#include "interpreter/recorder.h"

using trammel::interpreter::recorder;

/// #<_task>, by which remaps tell a preview from a run.
int _task = 0;

extern "C" {

// Python's table of built-in modules, which the interpreter hands on.
void* PyInit_interpreter();
void* PyInit_emccanon();
struct _inittab {
  const char* name;
  void* (*initialise)();
};
_inittab builtin_modules[] = {{"interpreter", PyInit_interpreter}, {"emccanon", PyInit_emccanon}, {}};

int hal_init(const char* /*name*/) { return 1; }
int hal_ready(int /*component*/) { return 0; }

int hal_get_pin_value_by_name(const char* name, hal_type_t* type, hal_data_u** data, bool* connected) {
  static double zero = 0;
  static std::set<std::string> asked;
  if (!recorder().muted && asked.insert(name).second) {
    recorder().note(fmt::format("the HAL pin {} is taken to be 0", name));
  }
  *type = HAL_FLOAT;
  *data = reinterpret_cast<hal_data_u*>(&zero);
  *connected = true;
  return 0;
}

/// The interpreter expands a subroutine's name as a shell would, commands included.
int wordexp(const char* words, wordexp_t* result, int flags) {
  static const auto original = reinterpret_cast<decltype(&wordexp)>(dlsym(RTLD_NEXT, "wordexp"));
  const int status = original(words, result, flags | WRDE_NOCMD);
  if (status != 0) {
    recorder().fail(fmt::format("{} cannot name a subroutine's file or folder", words));
  }
  return status;
}

}  // extern "C"

namespace boost::python::api {
class object;
}

class PythonPlugin {
 public:
  int run_string(const char* code, boost::python::api::object& result, bool as_file);
};

/// A program's `;py,` comments are run only for a machine that is set up for Python.
int PythonPlugin::run_string(const char* code, boost::python::api::object& result, bool as_file) {
  static const auto original =
      reinterpret_cast<int (*)(PythonPlugin*, const char*, boost::python::api::object&, bool)>(
          dlsym(RTLD_NEXT, "_ZN12PythonPlugin10run_stringEPKcRN5boost6python3api6objectEb"));
  if (recorder().job.python || recorder().line() == 0) {
    return original(this, code, result, as_file);
  }
  recorder().note("this comment holds Python code, which was not run");
  return 0;
}
