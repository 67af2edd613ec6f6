// Finds the command, and has CLI11 parse its arguments.

#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <cstdio>

#include "cli/command.h"
#include "io/error.h"
#include "io/text.h"

namespace trammel::cli {
namespace {

using Words = std::vector<std::string>;

std::vector<CommandEntry> commands_in(const std::string& group) {
  std::vector<CommandEntry> found;
  std::copy_if(commands().begin(), commands().end(), std::back_inserter(found),
               [&](const CommandEntry& entry) {
                 return group.empty() || std::string_view(entry.name).starts_with(group + " ");
               });
  std::sort(found.begin(), found.end(),
            [](const auto& a, const auto& b) { return std::string_view(a.name) < b.name; });
  return found;
}

std::string command_list(const std::string& group) {
  std::string text;
  for (const CommandEntry& entry : commands_in(group)) {
    text += fmt::format("  {:21}  {}\n", entry.name, entry.summary);
  }
  return text.empty() ? "" : "Commands:\n" + text;
}

const CommandEntry* find_command(const std::string& name) {
  const auto found = std::find_if(commands().begin(), commands().end(),
                                  [&](const CommandEntry& entry) { return name == entry.name; });
  return found == commands().end() ? nullptr : &*found;
}

// Takes the command's name off the front of `words`.
const CommandEntry* take_command(Words& words) {
  for (auto count = std::min<std::ptrdiff_t>(std::ssize(words), 2); count > 0; --count) {
    if (const CommandEntry* entry = find_command(io::join({words.begin(), words.begin() + count}, " "))) {
      words.erase(words.begin(), words.begin() + count);
      return entry;
    }
  }
  return nullptr;
}

// --json and --units may also come before the command.
Words take_common_flags(Words& words) {
  auto end = words.begin();
  while (end != words.end() && (*end == "--json" || end->starts_with("--units") ||
                                (end != words.begin() && end[-1] == "--units"))) {
    ++end;
  }
  Words flags(words.begin(), end);
  words.erase(words.begin(), end);
  return flags;
}

template <class... Kinds>
bool is_any(const Option& option) {
  return (std::holds_alternative<Kinds*>(option.target) || ...);
}

std::string value_name(const Option& option) {
  if (!option.placeholder.empty() || !option.choices.empty()) {
    return option.placeholder.empty() ? io::join(option.choices, "|") : option.placeholder;
  }
  if (is_any<Path, std::vector<Path>>(option)) {
    return "PATH";
  }
  if (is_any<Vec3, std::optional<Vec3>>(option)) {
    return "X,Y,Z";
  }
  return is_any<std::string, Words>(option) ? "TEXT" : is_any<std::vector<double>>(option) ? "N,..." : "N";
}

CLI::Option* declare(CLI::App& app, const Option& option) {
  if (is_any<bool>(option)) {
    return app.add_flag(option.names, option.help)->disable_flag_override();
  }
  const std::string initial = default_text(option);
  CLI::Option* added = app.add_option(option.names, CLI::callback_t{},
                                      option.help + (initial.empty() ? "" : " (default " + initial + ")"));
  added->type_name(value_name(option))->required(option.is_required);
  if (is_any<std::vector<double>, Words, std::vector<Path>>(option)) {
    added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (added->get_positional()) {
      added->expected(-1)->allow_extra_args();
    }
  }
  return added;
}

// The options of a command, and those that every command has.
struct Invocation {
  explicit Invocation(const CommandEntry& entry) : command(entry.make()) {
    options.add("--units", units, "Units of the lengths and feeds that you give and get")
        .one_of({"mm", "inch"});
    options.add("--json", json, "Print the summary as JSON");
    command->declare(options);
  }
  [[nodiscard]] io::Units chosen_units() const {
    return units == "inch" ? io::Units::Inch : io::Units::Millimetre;
  }

  std::unique_ptr<Command> command;
  Options options;
  std::string units = "mm";
  bool json = false;
};

int run_command(const CommandEntry& entry, Words words) {
  Invocation call(entry);
  const std::string name = entry.name;
  CLI::App app(entry.summary, "trammel " + name);
  app.get_formatter()->column_width(34);
  app.footer(command_list(name) + "See man trammel.");
  std::vector<CLI::Option*> parsed;
  for (const Option& option : call.options.all()) {
    parsed.push_back(declare(app, option));
  }
  try {
    std::reverse(words.begin(), words.end());
    app.parse(words);
    for (std::size_t i = 0; i < parsed.size(); ++i) {  // --units comes first
      if (parsed[i]->count() > 0) {
        assign(call.options.all()[i], parsed[i]->results(), call.chosen_units());
      }
    }
    check_files(call.options);
    Context context(call.chosen_units(), call.json);
    return call.command->run(context);
  } catch (const CLI::CallForHelp&) {
    std::fputs(app.help().c_str(), stdout);
    return 0;
  } catch (const CLI::ParseError& error) {
    throw UsageError(fmt::format("{}\nRun \"trammel {} --help\" for its arguments.", error.what(), name));
  }
}

// For shell completion: what may follow `words`, one a line.
void complete(Words words) {
  Words found;
  for (const CommandEntry& entry : commands_in(io::join(words, " "))) {
    found.emplace_back(io::split(entry.name, ' ').at(words.size()));
  }
  if (const CommandEntry* entry = take_command(words)) {
    const Invocation call(*entry);
    for (const Option& option : call.options.all()) {
      const std::string flag(io::split(option.names, ',').back());
      if (!words.empty() && words.back() == flag && !is_any<bool>(option)) {
        found = option.choices;
        break;
      }
      if (flag.starts_with("--")) {
        found.push_back(flag);
      }
    }
  }
  found.erase(std::unique(found.begin(), found.end()), found.end());
  std::puts(io::join(found, "\n").c_str());
}

int dispatch(Words words) {
  const std::string first = words.empty() ? "" : words[0];
  if (first == "--version") {
    std::puts("trammel " TRAMMEL_VERSION);
    return 0;
  }
  if (first == "--complete") {
    complete({words.begin() + 1, words.end()});
    return 0;
  }
  if (first == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  const Words common = take_common_flags(words);
  if (const CommandEntry* entry = take_command(words)) {
    words.insert(words.begin(), common.begin(), common.end());
    return run_command(*entry, std::move(words));
  }
  const std::string group = words.empty() || command_list(words[0]).empty() ? "" : words[0];
  const std::size_t next = group.empty() ? 0 : 1;
  const std::string usage = "Usage: trammel COMMAND [ARGUMENTS]\n\n" + command_list(group) +
                            "\nRun \"trammel COMMAND --help\" for a command's arguments.";
  if (next < words.size() && (words[next] == "--help" || words[next] == "-h")) {
    std::puts(usage.c_str());
    return 0;
  }
  throw UsageError((next < words.size() ? io::excerpt(words[next]) + " is no command" : "name a command") +
                   "\n\n" + usage);
}

int refuse(const std::string& message, int status) {
  Context(io::Units::Millimetre, false).note(message);
  return status;
}

}  // namespace
}  // namespace trammel::cli

int main(int argc, char** argv) {
  using trammel::cli::refuse;
  std::signal(SIGXFSZ, SIG_IGN);  // a file that cannot grow is then an error like any other
  try {
    return trammel::cli::dispatch({argv + 1, argv + argc});
  } catch (const trammel::cli::UsageError& error) {
    return refuse(std::string("trammel: ") + error.what(), 2);
  } catch (const std::bad_alloc&) {
    return refuse("error: out of memory", 1);
  } catch (const std::exception& error) {
    return refuse(std::string("error: ") + error.what(), 1);
  }
}
