#include "support/run.h"

#include <nlohmann/json.hpp>

#include "io/error.h"
#include "io/paths.h"

namespace trammel::test {
namespace {

nlohmann::json json_at(const std::string& json, const std::string& key) {
  return nlohmann::json::parse(json).at(nlohmann::json::json_pointer("/" + key));
}

}  // namespace

io::ProcessResult run_trammel(std::vector<std::string> arguments, const io::ProcessOptions& options) {
  arguments.insert(arguments.begin(), io::program_path());
  return io::run_process(arguments, options);
}

std::string trammel_output(std::vector<std::string> arguments, const io::ProcessOptions& options) {
  const io::ProcessResult result = run_trammel(std::move(arguments), options);
  if (result.status != 0) {
    throw std::runtime_error(fmt::format("trammel ended with status {}:\n{}", result.status, result.err));
  }
  return result.out;
}

double json_number(const std::string& json, const std::string& key) {
  const nlohmann::json value = json_at(json, key);
  return value.is_boolean() ? static_cast<double>(value.get<bool>()) : value.get<double>();
}

std::string json_text(const std::string& json, const std::string& key) {
  return json_at(json, key).get<std::string>();
}

std::string error_from(const std::function<void()>& action) {
  try {
    action();
  } catch (const io::Error& error) {
    return error.what();
  }
  return "";
}

testing::AssertionResult contains(std::string_view text, std::string_view part) {
  return testing::AssertionResult(text.find(part) != std::string_view::npos)
         << "looked for \"" << part << "\" in:\n"
         << text.substr(0, 4000);
}

}  // namespace trammel::test
