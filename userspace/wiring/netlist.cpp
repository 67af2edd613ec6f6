#include "wiring/netlist.h"

#include <algorithm>

#include "io/number.h"
#include "io/text.h"

namespace trammel::wiring {
namespace {

template <class Value>
Value value_or_empty(const std::map<std::string, Value>& map, const std::string& key) {
  const auto found = map.find(key);
  return found == map.end() ? Value{} : found->second;
}

}  // namespace

void Netlist::apply(const std::vector<HalCommand>& commands) {
  for (const HalCommand& command : commands) {
    if (command.words.size() >= 2) {
      apply(command);
    }
  }
}

void Netlist::apply(const HalCommand& command) {
  const std::vector<std::string>& words = command.words;
  const std::string& verb = words[0];
  const bool pair = words.size() >= 3;
  if (verb == "net" || verb == "linksp" || verb == "linkps" || verb == "linkpp") {
    for (const std::string& pin : pins_changed_by(command)) {
      link(pin, words[verb == "linkps" ? 2 : 1], command.where);
    }
  } else if (verb == "newsig") {
    if (!signals_.try_emplace(words[1]).second) {
      clashes_.push_back({command.where, words[1], where(words[1])});
    }
  } else if (verb == "unlinkp") {
    links_.erase(words[1]);
  } else if (verb == "delsig") {
    signals_.erase(words[1]);
    std::erase_if(links_, [&](const auto& link) { return link.second == words[1]; });
  } else if (pair && (verb == "setp" || words[1] == "=")) {
    const std::string& pin = verb == "setp" ? words[1] : verb;
    pin_values_[pin] = words[2];
    if (links_.contains(pin)) {
      clashes_.push_back({command.where, pin, where(pin)});
    }
    places_[pin] = command.where;
  } else if (verb == "sets" && pair) {
    signals_[words[1]] = words[2];
  } else if (verb == "loadrt") {
    modules_.try_emplace(words[1], command);
  } else if (verb == "addf" && pair) {
    add_function(words);
    places_[words[1]] = command.where;
  } else if (verb == "delf" && pair) {
    std::erase(threads_[words[2]], words[1]);
  }
}

void Netlist::link(const std::string& pin, const std::string& signal, const io::Location& where) {
  if (signals_.try_emplace(signal).second) {
    places_[signal] = where;
  }
  const auto [link, is_new] = links_.try_emplace(pin, signal);
  if (is_new) {
    places_[pin] = where;
  } else if (link->second != signal) {
    clashes_.push_back({where, pin, places_[pin]});
  }
}

/// Position 1 is the first, and -1 the last.
void Netlist::add_function(const std::vector<std::string>& words) {
  std::vector<std::string>& functions = threads_[words[2]];
  const long long position = words.size() > 3 ? io::parse_integer(words[3]).value_or(-1) : -1;
  const long long count = std::ssize(functions);
  const long long index = std::clamp(position > 0 ? position - 1 : position + 1 + count, 0LL, count);
  functions.insert(functions.begin() + index, words[1]);
}

std::string Netlist::signal_of(const std::string& pin) const { return value_or_empty(links_, pin); }
io::Location Netlist::where(const std::string& name) const { return value_or_empty(places_, name); }

std::vector<std::string> Netlist::neighbours(const std::string& pin) const {
  const std::string signal = signal_of(pin);
  std::vector<std::string> pins;
  for (const auto& [other, linked] : links_) {
    if (linked == signal && other != pin) {
      pins.push_back(other);
    }
  }
  return pins;
}

bool Netlist::joined(const std::string& pin, const std::string& other) const {
  return !signal_of(pin).empty() && signal_of(pin) == signal_of(other);
}

std::optional<double> Netlist::value_of(const std::string& pin) const {
  const std::string signal = signal_of(pin);
  const std::string text =
      io::lower(signal.empty() ? value_or_empty(pin_values_, pin) : value_or_empty(signals_, signal));
  return text == "true" ? 1 : (text == "false" ? 0 : io::parse_number(text));
}

const HalCommand* Netlist::loading_of(const std::string& module) const {
  const auto found = modules_.find(module);
  return found == modules_.end() ? nullptr : &found->second;
}

std::string Netlist::thread_of(const std::string& function) const {
  for (const auto& [thread, functions] : threads_) {
    if (std::ranges::find(functions, function) != functions.end()) {
      return thread;
    }
  }
  return {};
}

std::vector<std::string> Netlist::functions_of(const std::string& thread) const {
  return value_or_empty(threads_, thread);
}

std::vector<std::string> pins_changed_by(const HalCommand& command) {
  const std::vector<std::string>& words = command.words;
  const std::string& verb = words[0];
  if (words.size() == 2 && verb == "unlinkp") {
    return {words[1]};
  }
  if (words.size() < 3) {
    return {};
  }
  if (verb == "net" || verb == "linksp") {
    return {words.begin() + 2, words.end()};
  }
  if (verb == "linkpp") {
    return {words[1], words[2]};
  }
  if (verb == "linkps" || verb == "setp") {
    return {words[1]};
  }
  return words[1] == "=" ? std::vector{verb} : std::vector<std::string>{};
}

std::optional<std::string> argument_of(const std::vector<std::string>& words, std::string_view name) {
  for (const std::string& word : words) {
    if (word.starts_with(name) && word.size() > name.size() && word[name.size()] == '=') {
      return word.substr(name.size() + 1);
    }
  }
  return std::nullopt;
}

}  // namespace trammel::wiring
