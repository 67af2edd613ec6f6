#include "wiring/ini_text.h"

#include <algorithm>

#include "io/error.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::wiring {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view begin_mark = "# Added by trammel setup:";
constexpr std::string_view end_mark = "# End of what trammel setup added.";
constexpr std::size_t longest_ini_line = 250;  // LinuxCNC reads 255 bytes at a time

std::string_view include_name(std::string_view line) {
  const auto words = io::split_words(line);
  return words.size() > 1 && words[0] == "#INCLUDE" ? io::trim(io::trim(line).substr(words[0].size())) : "";
}

bool is_header(std::string_view line) { return io::trim(line).starts_with('['); }

bool is_entry(std::string_view line) {
  const std::string_view content = io::trim(line);
  return !content.empty() && !is_header(line) && content[0] != '#' && content[0] != ';';
}

bool ends_in_line_end(std::string_view text) { return text.ends_with('\n') || text.ends_with('\r'); }

}  // namespace

IniText::IniText(const fs::path& path) : on_disk_(io::Ini::read(path)) {
  files_.push_back(read_file(on_disk_.folder() / path.filename()));
  for (const Line& line : std::vector(files_.front().lines)) {
    if (const std::string_view name = include_name(line.text); !name.empty() && included_by(line.text) == 0) {
      files_.push_back(read_file(on_disk_.resolve(name)));
      if (const std::string other = sibling_with(on_disk_, name); !other.empty()) {
        files_.back().locked = fmt::format("{} includes it too", other);
      }
    }
  }
  for (File& file : files_) {
    if (!lies_in(file.path, on_disk_.folder())) {
      file.locked = "it lies outside the configuration's folder";
    }
  }
}

IniText::File IniText::read_file(const fs::path& path) {
  File file{path, present_bytes(path).value_or("")};
  const std::string_view bytes = file.original;
  if (bytes.find('\0') != std::string_view::npos) {
    io::fail_at({path.string()}, "LinuxCNC cannot read UTF-16 or UTF-32. Save the file as UTF-8");
  }
  for (const std::string_view line : io::split_lines(bytes)) {
    const std::string_view rest =
        bytes.substr(static_cast<std::size_t>(line.data() - bytes.data()) + line.size());
    const std::string end(rest.substr(0, rest.starts_with("\r\n") ? 2 : 1));
    file.line_end = file.lines.empty() && !end.empty() ? end : file.line_end;
    file.lines.push_back({std::string(line), end.empty() ? file.line_end : end});
  }
  return file;
}

std::size_t IniText::included_by(std::string_view line) const {
  const std::string_view name = include_name(line);
  for (std::size_t file = 1; !name.empty() && file < files_.size(); ++file) {
    if (files_[file].path == on_disk_.resolve(name)) {
      return file;
    }
  }
  return 0;
}

std::vector<IniText::Place> IniText::places() const {
  std::vector<Place> all;
  for (std::size_t line = 0; line < files_.front().lines.size(); ++line) {
    all.push_back({0, line});
    const std::size_t file = included_by(files_.front().lines[line].text);
    for (std::size_t inner = 0; file != 0 && inner < files_[file].lines.size(); ++inner) {
      all.push_back({file, inner});
    }
  }
  return all;
}

const std::string& IniText::text(const Place& place) const {
  return files_[place.file].lines[place.line].text;
}

io::Ini IniText::settings() const {
  std::string joined;
  for (const Place& place : places()) {
    joined += (include_name(text(place)).empty() ? text(place) : "") + '\n';
  }
  return io::Ini::parse(joined, on_disk_.name());
}

std::size_t IniText::last_line_of(const io::IniEntry& entry) const {
  const std::vector<Place> all = places();
  auto line = static_cast<std::size_t>(entry.line - 1);
  while (text(all[line]).ends_with('\\') && line + 1 < all.size()) {
    ++line;
  }
  return line;
}

std::optional<std::size_t> IniText::header_of(const std::string& section) const {
  const std::vector<Place> all = places();
  for (std::size_t line = 0; line < all.size(); ++line) {
    if (io::trim(text(all[line])).starts_with("[" + section + "]")) {
      return line;
    }
  }
  return std::nullopt;
}

IniText::File& IniText::editable(const Place& place) {
  File& file = files_[place.file];
  if (!file.locked.empty()) {
    io::fail_at({file.path.string(), static_cast<int>(place.line) + 1},
                "this file would have to change, but {}. Move the section into a file of this machine's own",
                file.locked);
  }
  return file;
}

void IniText::remove_lines(const std::function<bool(std::string_view, bool)>& is_ours) {
  for (File& file : files_) {
    std::vector<Line> kept;
    std::vector<std::size_t> added_headers;
    bool added = false;
    bool opens_block = false;
    for (const Line& line : file.lines) {
      const std::string_view content = io::trim(line.text);
      if (is_header(content) && opens_block) {
        added_headers.push_back(kept.size());
      }
      added = content == begin_mark || (added && content != end_mark && (opens_block || !is_header(content)));
      opens_block = content == begin_mark;
      if (content != begin_mark && content != end_mark && !is_ours(content, added)) {
        kept.push_back(line);
      }
    }
    for (auto header = added_headers.rbegin(); header != added_headers.rend(); ++header) {
      const auto at = kept.begin() + static_cast<std::ptrdiff_t>(*header);
      const auto next = std::find_if(
          at + 1, kept.end(), [](const Line& line) { return is_header(line.text) || is_entry(line.text); });
      if (next == kept.end() || is_header(next->text)) {
        kept.erase(at != kept.begin() && (at - 1)->text.empty() ? at - 1 : at, at + 1);
      }
    }
    if (kept.size() != file.lines.size()) {
      editable({static_cast<std::size_t>(&file - files_.data()), 0}).lines = std::move(kept);
    }
  }
}

void IniText::shorten_path(const std::string& section, const std::string& key, std::string_view ending) {
  const io::Ini now = settings();
  const io::IniEntry* entry = now.find(section, key);
  if (entry == nullptr) {
    return;
  }
  const std::vector<Place> all = places();
  for (std::size_t line = last_line_of(*entry) + 1; line-- >= static_cast<std::size_t>(entry->line);) {
    const std::size_t found = text(all[line]).find(ending);
    if (found == std::string::npos) {
      continue;
    }
    std::vector<Line>& lines = editable(all[line]).lines;
    std::string& content = lines[all[line].line].text;
    std::size_t start = content.find_last_of(":= \t", found) + 1;
    std::size_t end = found + ending.size();
    if (start > 0 && content[start - 1] == ':') {
      --start;
    } else if (content[end] == ':') {
      ++end;
    }
    content.erase(start, end - start);
    if (io::trim(content).ends_with('=')) {
      lines.erase(lines.begin() + static_cast<std::ptrdiff_t>(all[line].line));
    }
    return;
  }
}

void IniText::put_block(const Place& before, const std::vector<std::string>& lines) {
  File& file = editable(before);
  std::vector<Line> block;
  if (is_header(lines.front())) {
    block.push_back({"", file.line_end});
  }
  block.push_back({std::string(begin_mark), file.line_end});
  for (const std::string& line : lines) {
    block.push_back({line, file.line_end});
  }
  block.push_back({std::string(end_mark), file.line_end});
  file.lines.insert(file.lines.begin() + static_cast<std::ptrdiff_t>(before.line), block.begin(),
                    block.end());
}

// The main file is preferred: lines just after an #INCLUDE carry on that file's last section.
void IniText::add_after(std::size_t line, bool may_pass_entries, const std::vector<std::string>& lines) {
  const std::vector<Place> all = places();
  for (std::size_t next = line + 1;; ++next) {
    if (next == all.size() || all[next].file == 0) {
      put_block({0, next == all.size() ? files_.front().lines.size() : all[next].line}, lines);
      return;
    }
    if (is_header(text(all[next])) || (!may_pass_entries && is_entry(text(all[next])))) {
      put_block({all[line].file, all[line].line + 1}, lines);
      return;
    }
  }
}

void IniText::add(const std::string& section, const std::vector<std::string>& lines) {
  if (const auto header = header_of(section)) {
    add_after(*header, true, lines);  // ahead of any line that has the same key and no value
    return;
  }
  std::vector<std::string> whole{"[" + section + "]"};
  whole.insert(whole.end(), lines.begin(), lines.end());
  put_block({0, files_.front().lines.size()}, whole);
}

void IniText::insert(const std::string& section, const std::string& key, std::size_t count,
                     const std::string& value) {
  const io::Ini now = settings();
  const io::IniEntry* anchor = nullptr;
  const bool first_of_its_key = now.find(section, key) == nullptr;
  for (const io::IniEntry& entry : now.entries()) {
    if (entry.section == section && (first_of_its_key || (entry.key == key && count > 0))) {
      count -= first_of_its_key ? 0 : 1;
      anchor = &entry;
    }
  }
  const std::vector<std::string> lines{key + " = " + value};
  if (anchor != nullptr) {
    add_after(last_line_of(*anchor), false, lines);
  } else if (const auto header = header_of(section)) {
    add_after(*header, false, lines);
  } else {
    add(section, lines);
  }
}

void IniText::extend_path(const std::string& section, const std::string& key, const std::string& folder) {
  const io::Ini now = settings();
  const Place place = places()[last_line_of(*now.find(section, key))];
  File& file = editable(place);
  std::string& content = file.lines[place.line].text;
  if (content.size() + folder.size() >= longest_ini_line) {
    io::fail_at({file.path.string(), static_cast<int>(place.line) + 1},
                "this line would be too long for LinuxCNC. Break it with a backslash");
  }
  content.insert(content.find_last_not_of(" \t") + 1, ":" + folder);
}

std::vector<FileChange> IniText::changes() const {
  std::vector<FileChange> changed;
  for (auto file = files_.rbegin(); file != files_.rend(); ++file) {
    std::string bytes;
    for (const Line& line : file->lines) {
      const bool bare = &line == &file->lines.back() && !ends_in_line_end(file->original);
      bytes += bare ? line.text : line.text + line.end;
    }
    if (bytes != file->original) {
      changed.push_back({file->path, file->original, std::move(bytes), false, true});
    }
  }
  return changed;
}

std::string sibling_with(const io::Ini& ini, std::string_view part) {
  constexpr std::uintmax_t max_bytes = 4U << 20U;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(ini.folder(), ignored)) {
    if (entry.path().extension() != ".ini" || io::same_file(entry.path(), ini.name())) {
      continue;
    }
    try {
      if (entry.is_regular_file(ignored) &&
          io::read_bytes(entry.path(), max_bytes).find(part) != std::string::npos) {
        return io::printable(entry.path().filename().string());
      }
    } catch (const io::Error&) {
      continue;  // LinuxCNC cannot start from it either
    }
  }
  return {};
}

}  // namespace trammel::wiring
