#pragma once

#include <deque>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "io/units.h"
#include "realtime/vec3.h"

namespace trammel::cli {

using Path = std::filesystem::path;

// A mistake on the command line. The exit status is 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A flag or a positional argument, bound to a variable whose value is the default.
struct Option {
  // A bool is a switch. A Vec3 is X,Y,Z, and a vector of numbers a list with commas. Vectors may repeat.
  // A Path that was not given stays empty.
  using Target = std::variant<bool*, int*, double*, std::string*, Path*, Vec3*, std::optional<int>*,
                              std::optional<double>*, std::optional<Vec3>*, std::vector<double>*,
                              std::vector<std::string>*, std::vector<Path>*>;
  enum class File { None, Input, Output };

  std::string names;  // "--grid", "-o,--output", or "READINGS" for a positional argument
  Target target;
  std::string help;
  bool is_required = false;
  int length_power = 0;
  bool is_positive = false;
  std::optional<std::pair<double, double>> bounds{};
  std::vector<std::string> choices{};
  File file = File::None;
  std::string placeholder{};

  Option& required();
  // Given in --units and stored in mm. A feed has power 1, a volume or a removal rate 3.
  Option& length(int power = 1);
  Option& positive();
  Option& between(double low, double high);        // of the stored value, ends included
  Option& one_of(std::vector<std::string> words);  // in any letter case; stored as spelled here
  // An output that is one of the inputs, or another output, or lies in no folder, is refused before run().
  Option& input();
  Option& output();
  Option& shown_as(std::string name);  // in --help: "X0,Y0,Z0,X1,Y1,Z1"
};

class Options {
 public:
  template <class Value>
  Option& add(std::string names, Value& value, std::string help) {
    return all_.emplace_back(Option{std::move(names), &value, std::move(help)});
  }
  // --report FILE.html
  Option& report(Path& path);

  [[nodiscard]] const std::deque<Option>& all() const { return all_; }

 private:
  std::deque<Option> all_;
};

// Checks the words given for an option and stores them. Throws UsageError.
void assign(const Option& option, const std::vector<std::string>& words, io::Units units);
// Throws io::Error if writing the outputs would lose an input, or cannot succeed.
void check_files(const Options& options);
// The variable's present value for --help; empty if it is zero or empty.
std::string default_text(const Option& option);

}  // namespace trammel::cli
