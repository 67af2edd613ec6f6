#include "io/paths.h"

namespace trammel::io {
namespace {

// The program is in bin/, and tests are in a folder beside that.
const std::filesystem::path& installation() {
  static const std::filesystem::path prefix =
      std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path();
  return prefix;
}

}  // namespace

std::filesystem::path program_path() { return installation() / "bin/trammel"; }
std::filesystem::path data_dir() { return installation() / "share/trammel"; }
std::filesystem::path module_dir() { return installation() / "lib/trammel/modules"; }
std::filesystem::path linuxcnc_module_dir() { return LINUXCNC_MODULE_DIR; }

}  // namespace trammel::io
