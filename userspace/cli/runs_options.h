#pragma once

#include <string>

#include "cli/command.h"
#include "interchange/runs.h"

namespace trammel::cli {

// How to read a file of runs along an axis.
class RunsOptions {
 public:
  void declare(Options& options) {
    options.add("--error-unit", error_unit_, "Of the errors in a CSV whose headings name none")
        .one_of({"mm", "um", "inch"});
    options.add("--alternate", alternate_,
                "In an .rtl file, every second run goes back, however it is listed");
  }

  [[nodiscard]] interchange::ReadOptions reading(const Context& context) const {
    return {context.units(), io::mm_per_named_unit(error_unit_), alternate_};
  }

 private:
  std::string error_unit_;
  bool alternate_ = false;
};

}  // namespace trammel::cli
