#include "cli/options.h"

#include <unistd.h>

#include <cmath>
#include <type_traits>

#include "io/error.h"
#include "io/file.h"
#include "io/number.h"
#include "io/text.h"

namespace trammel::cli {
namespace {

constexpr double max_option_number = 1e12;

// Turns the words given for one option into its value.
class WordReader {
 public:
  WordReader(const Option& option, io::Units units) : option_(option), units_(units) {}

  void read(const std::string& /*word*/, bool& value) const { value = true; }
  void read(const std::string& word, double& value) const { value = number(word); }

  void read(const std::string& word, int& value) const {
    const double given = number(word);
    if (given != std::round(given) || std::abs(given) > 2e9) {
      refuse(word, "a whole number");
    }
    value = static_cast<int>(given);
  }

  void read(const std::string& word, std::string& value) const {
    value = word;
    for (const std::string& choice : option_.choices) {
      if (io::same_letters(choice, word)) {
        value = choice;
        return;
      }
    }
    if (!option_.choices.empty()) {
      refuse(word, "one of " + io::join(option_.choices, ", "));
    }
  }

  void read(const std::string& word, Path& value) const {
    if (word.empty()) {
      refuse(word, "a file name");
    }
    value = word;
  }

  void read(const std::string& word, Vec3& value) const {
    const auto parts = io::split(word, ',');
    if (parts.size() != 3) {
      refuse(word, "three numbers, X,Y,Z");
    }
    value = {number(parts[0]), number(parts[1]), number(parts[2])};
  }

  void read(const std::string& word, std::vector<double>& values) const {
    for (const std::string_view part : io::split(word, ',')) {
      values.push_back(number(part));
    }
  }

  template <class Value>
  void read(const std::string& word, std::optional<Value>& value) const {
    read(word, value.emplace());
  }

  template <class Value>
  void read(const std::string& word, std::vector<Value>& values) const {
    read(word, values.emplace_back());
  }

 private:
  [[noreturn]] void refuse(std::string_view word, const std::string& wanted) const {
    throw UsageError(fmt::format("{} must be {}, not {}", io::split(option_.names, ',').back(), wanted,
                                 io::excerpt(word)));
  }

  [[nodiscard]] double number(std::string_view word) const {
    const auto given = io::parse_number(word);
    if (!given) {
      refuse(word,
             word.find(',') == std::string_view::npos ? "a number" : "one number, with a decimal point");
    }
    const double scale = std::pow(io::mm_per(units_), option_.length_power);
    const double value = *given * scale;
    if (option_.is_positive && value <= 0) {
      refuse(word, "above zero");
    }
    const auto [low, high] = option_.bounds.value_or(std::pair{-max_option_number, max_option_number});
    if (value < low || value > high) {
      refuse(word, fmt::format("from {:g} to {:g}", low / scale, high / scale));
    }
    return value;
  }

  const Option& option_;
  io::Units units_;
};

std::vector<Path> paths_of(const Options& options, Option::File kind) {
  std::vector<Path> paths;
  for (const Option& option : options.all()) {
    if (option.file != kind) {
      continue;
    }
    if (const auto* path = std::get_if<Path*>(&option.target)) {
      paths.push_back(**path);
    } else if (const auto* text = std::get_if<std::string*>(&option.target)) {
      paths.emplace_back(**text);
    } else if (const auto* several = std::get_if<std::vector<Path>*>(&option.target)) {
      paths.insert(paths.end(), (*several)->begin(), (*several)->end());
    }
  }
  std::erase_if(paths, [](const Path& path) { return path.empty() || path == "-"; });
  return paths;
}

}  // namespace

Option& Option::required() {
  is_required = true;
  return *this;
}

Option& Option::length(int power) {
  length_power = power;
  return *this;
}

Option& Option::positive() {
  is_positive = true;
  return *this;
}

Option& Option::between(double low, double high) {
  bounds = {low, high};
  return *this;
}

Option& Option::one_of(std::vector<std::string> words) {
  choices = std::move(words);
  return *this;
}

Option& Option::input() {
  file = File::Input;
  return *this;
}

Option& Option::output() {
  file = File::Output;
  return *this;
}

Option& Option::shown_as(std::string name) {
  placeholder = std::move(name);
  return *this;
}

Option& Options::report(Path& path) {
  return add("--report", path, "Write an HTML report").output().shown_as("FILE.html");
}

void assign(const Option& option, const std::vector<std::string>& words, io::Units units) {
  std::visit(
      [&](auto* value) {
        if constexpr (std::is_same_v<decltype(value), std::vector<double>*> ||
                      std::is_same_v<decltype(value), std::vector<std::string>*> ||
                      std::is_same_v<decltype(value), std::vector<Path>*>) {
          value->clear();
        }
        for (const std::string& word : words) {
          WordReader(option, units).read(word, *value);
        }
      },
      option.target);
}

void check_files(const Options& options) {
  const std::vector<Path> inputs = paths_of(options, Option::File::Input);
  std::vector<Path> earlier;
  for (const Path& output : paths_of(options, Option::File::Output)) {
    std::error_code ignored;
    const io::Location where{output.string()};
    const auto status = std::filesystem::status(output, ignored);
    if (std::filesystem::is_directory(status)) {
      io::fail_at(where, "this is a folder. Name a file to write.");
    }
    if (std::filesystem::is_other(status)) {
      continue;
    }
    for (const Path& input : inputs) {
      if (io::same_file(input, output)) {
        io::fail_at(where, "this is also an input, and writing it would lose that. Name another file.");
      }
    }
    for (const Path& other : earlier) {
      if (io::same_file(other, output)) {
        io::fail_at(where, "two outputs would go to this one file. Name another for one of them.");
      }
    }
    const Path folder = std::filesystem::absolute(output).parent_path();
    if (output.parent_path() != "/dev" && ::access(folder.c_str(), W_OK | X_OK) != 0) {
      io::fail_at(where, "cannot write in its folder: {}", io::system_reason());
    }
    earlier.push_back(output);
  }
}

std::string default_text(const Option& option) {
  if (const auto* number = std::get_if<double*>(&option.target); number != nullptr && **number != 0) {
    return fmt::format("{:g}", **number);
  }
  if (const auto* count = std::get_if<int*>(&option.target); count != nullptr && **count != 0) {
    return std::to_string(**count);
  }
  if (const auto* text = std::get_if<std::string*>(&option.target)) {
    return **text;
  }
  const auto* path = std::get_if<Path*>(&option.target);
  return path != nullptr ? (*path)->string() : "";
}

}  // namespace trammel::cli
