#include "wiring/own_folder.h"

#include <algorithm>
#include <cctype>

#include "io/hash.h"
#include "io/text.h"
#include "io/toml.h"
#include "io/toml_writer.h"

namespace trammel::wiring {
namespace {

namespace fs = std::filesystem;

using Record = std::map<std::string, std::string>;

std::string hash_text(std::string_view bytes) { return fmt::format("{:016x}", io::hash(bytes)); }

std::string format_record(const Record& record) {
  io::TomlWriter out("setup");
  out.comment("What `trammel setup` wrote here. It leaves alone a file that no longer matches.");
  for (const auto& [name, hash] : record) {
    out.array_table("files").text("name", name).text("hash", hash);
  }
  return out.str();
}

class FolderPlanner {
 public:
  explicit FolderPlanner(fs::path folder)
      : folder_(std::move(folder)),
        record_path_(folder_ / "setup.toml"),
        record_text_(present_bytes(record_path_)) {
    try {
      old_ = record_text_ ? parse_record(*record_text_, record_path_.string()) : Record{};
    } catch (const io::Error& error) {
      io::fail("{}\nIf this file is damaged, delete it and run `trammel setup` again.", error.what());
    }
  }

  FolderUpdate plan(const OwnFiles& wanted) {
    for (const auto& [name, file] : wanted) {
      write(name, file);
    }
    for (const auto& [name, hash] : old_) {
      if (!wanted.empty() && name.starts_with("backup/")) {
        new_.emplace(name, hash);
      } else if (!wanted.contains(name)) {
        remove(name, hash);
      }
    }
    const auto text = wanted.empty() ? std::nullopt : std::optional(format_record(new_));
    if (text != record_text_) {
      (text ? update_.writes : update_.removals).push_back({record_path_, record_text_, text});
    }
    return std::move(update_);
  }

 private:
  [[nodiscard]] std::string shown(const std::string& name) const {
    return (folder_.filename() / name).string();
  }

  void write(const std::string& name, const OwnFile& file) {
    const std::optional<std::string> present = present_bytes(folder_ / name);
    const std::string recorded = old_.contains(name) ? old_.at(name) : "";
    const bool once = file.kind == OwnFile::Kind::WrittenOnce;
    new_[name] = once && present && !recorded.empty() ? recorded : hash_text(file.bytes);
    if (present == file.bytes || (present && once)) {
      return;
    }
    if (present && hash_text(*present) != recorded) {
      if (recorded == new_[name]) {
        update_.notes.push_back(
            fmt::format("{} was edited, and stays so. Delete it to get it afresh.", shown(name)));
        return;
      }
      const std::string copy = fmt::format("edited/{}.{}", name, hash_text(*present).substr(0, 8));
      update_.writes.push_back({folder_ / copy, present_bytes(folder_ / copy), present});
      update_.notes.push_back(fmt::format(
          "{} was edited, and must be replaced. The edited one is kept as {}.", shown(name), shown(copy)));
    }
    update_.writes.push_back({folder_ / name, present, file.bytes, file.kind == OwnFile::Kind::Program,
                              file.kind == OwnFile::Kind::Generated});
  }

  void remove(const std::string& name, const std::string& hash) {
    const std::optional<std::string> present = present_bytes(folder_ / name);
    if (present && hash_text(*present) == hash) {
      update_.removals.push_back({folder_ / name, present, std::nullopt});
    } else if (present) {
      update_.notes.push_back(fmt::format("{} was edited, so it is left in place, unused.", shown(name)));
    }
  }

  fs::path folder_;
  fs::path record_path_;
  std::optional<std::string> record_text_;
  Record old_;
  Record new_;
  FolderUpdate update_;
};

}  // namespace

std::string own_folder_name(const fs::path& ini) {
  constexpr std::size_t longest = 48;
  const std::string stem = ini.stem().string();
  std::string name = stem.substr(0, longest);
  std::ranges::replace_if(
      name, [](unsigned char c) { return c > 127 || (std::isalnum(c) == 0 && c != '-' && c != '.'); }, '_');
  if (name.starts_with('-') || name.starts_with('.')) {
    name[0] = '_';
  }
  return (name == stem ? name : name + "-" + hash_text(stem).substr(0, 4)) + std::string(own_folder_ending);
}

FolderUpdate update_folder(const fs::path& folder, const OwnFiles& wanted) {
  return FolderPlanner(folder).plan(wanted);
}

std::map<std::string, std::string> parse_record(std::string_view text, const std::string& name) {
  const io::Toml file = io::Toml::parse(text, name);
  file.require_model("setup");
  Record record;
  for (const io::Toml& entry : file.tables("files")) {
    const fs::path path = entry.text("name");
    if (path.empty() || path.is_absolute() || std::ranges::count(path, "..") > 0) {
      io::fail_at(entry.where("name"), "{} is no file in this folder", io::excerpt(path.string()));
    }
    record[path.string()] = entry.text("hash");
  }
  return record;
}

}  // namespace trammel::wiring
