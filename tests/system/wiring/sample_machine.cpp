#include "sample_machine.h"

#include <cstdlib>

#include "io/error.h"
#include "support/files.h"
#include "support/run.h"

namespace trammel::test {
namespace {

namespace fs = std::filesystem;

constexpr const char* idle = R"(
import signal, sys
try:
    signal.pause()
except KeyboardInterrupt:
    sys.exit(0)
)";

constexpr const char* model_pins = R"(#!/usr/bin/python3
import hal
component = hal.component("xyzac-trt-gui")
for pin in "table-x saddle-y spindle-z tilt-a rotate-c y-offset z-offset tool-offset".split():
    component.newpin(pin, hal.HAL_FLOAT, hal.HAL_IN)
component.ready()
)";

}  // namespace

SampleMachine::SampleMachine(const fs::path& sample) : ini_(scratch_ / "machine" / sample.filename()) {
  io::make_folder(ini_.parent_path());
  for (const fs::directory_entry& entry :
       fs::directory_iterator(machine::sample_config(sample).parent_path())) {
    if (entry.is_regular_file() || entry.path().filename() == "remap_subs") {
      fs::copy(entry.path(), ini_.parent_path() / entry.path().filename(), fs::copy_options::recursive);
    }
  }
  fs::permissions(scratch_.write("machine/bin/xyzac-trt-gui", std::string(model_pins) + idle),
                  fs::perms::owner_all);
  // hal_manualtoolchange imports this module between making its pins and opening its window.
  setenv("PYTHONPATH", scratch_.write("python/nf.py", idle).parent_path().c_str(), 1);
}

void SampleMachine::set_up() const { trammel_output({"setup", ini_, "--yes"}); }

void SampleMachine::write(const std::string& name, const std::string& text) const {
  scratch_.write("machine/" + name, text);
}

void SampleMachine::edit_ini(const std::string& from, const std::string& to) const {
  std::string text = contents(ini_);
  io::write_atomic(ini_, text.replace(text.find(from), from.size(), to));
}

std::string halcmd(const std::string& commands) {
  const io::ProcessResult result = io::run_process({"halcmd", "-f"}, {.input = commands + "\n"});
  if (result.status != 0) {
    io::fail("halcmd: {}", result.err);
  }
  return result.out;
}

}  // namespace trammel::test
