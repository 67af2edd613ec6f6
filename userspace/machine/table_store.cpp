#include "machine/table_store.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <thread>

#include "io/error.h"
#include "io/file.h"
#include "io/hash.h"
#include "io/text.h"
#include "io/time.h"
#include "io/toml.h"
#include "io/toml_writer.h"
#include "machine/table_link.h"

// A change has three steps: the new state is written beside the old as next.toml, the servo thread
// takes the table, and next.toml is renamed to state.toml. Only the first needs room on the disk.
// Whoever finds a next.toml finishes the change if its table is in force, and drops it if not.

namespace trammel::machine {
namespace {

namespace fs = std::filesystem;

std::uint32_t id_of_table(std::string_view text) {
  const std::uint64_t hash = io::hash(text);
  return std::max(1U, static_cast<std::uint32_t>(hash ^ (hash >> 32U)));
}

fs::path copy_path(const fs::path& folder, std::uint32_t id) {
  return id == 0 ? fs::path() : folder / "copies" / (table_id_text(id) + ".toml");
}

std::string read_copy(const fs::path& folder, std::uint32_t id) {
  std::string text = io::read_bytes(copy_path(folder, id), io::max_text_bytes);
  if (id_of_table(text) != id) {
    io::fail_at({copy_path(folder, id).string()},
                "this copy was damaged or edited after it was loaded. Load the original again");
  }
  return text;
}

StoredTable read_entry(const fs::path& folder, const io::Toml& entry) {
  const double number = entry.number("id");
  if (number < 0 || number > UINT32_MAX) {
    io::fail_at(entry.where("id"), "{} is no table's id", number);
  }
  const auto id = static_cast<std::uint32_t>(number);
  return {id, entry.text("source"), entry.text("loaded"), copy_path(folder, id)};
}

// One instance's folder, locked for as long as this lives.
class TableStore {
 public:
  enum class Use { Read, Change };

  TableStore(const TableKind& kind, TableLink link, Use use)
      : kind_(kind), link_(std::move(link)), folder_(link_.store()) {
    if (use == Use::Change) {
      io::make_folder(folder_ / "copies");
    }
    if (use == Use::Change || fs::exists(folder_)) {
      lock();
      link_.settle();
      finish_interrupted_change();
    }
  }

  [[nodiscard]] TableState state() const { return read_state(folder_ / "state.toml"); }

  [[nodiscard]] std::optional<std::string> text_in_force() const {
    const std::uint32_t id = link_.in_force();
    return id == 0 ? std::nullopt : std::optional(read_copy(folder_, id));
  }

  TableState replace(const TableBytes& bytes, std::uint32_t id, std::string_view text,
                     const std::string& source) {
    TableState next;
    try {
      next = state();
    } catch (const io::Error&) {  // loading is the cure for a damaged record
      next.current.id = link_.in_force();
    }
    if (id != 0) {
      io::write_atomic(copy_path(folder_, id), text);
    }
    if (next.current.id != id) {
      next.previous = next.current;
    }
    next.current = {id, source, io::format_time(io::now()), {}};
    return change(bytes, next);
  }

  TableState roll_back() {
    TableState next = state();
    if (!next.previous) {
      io::fail("{} has no earlier table to return to", link_.instance());
    }
    std::swap(next.current, *next.previous);
    next.current.loaded = io::format_time(io::now());
    return change(compile_copy(next.current.id), next);
  }

  TableState restore() {
    try {
      const std::uint32_t id = state().current.id;
      if (id != link_.in_force()) {
        link_.send(compile_copy(id), id);
      }
    } catch (const io::Error& error) {
      io::fail("{}\nTo start with no table, move {} away.", error.what(), (folder_ / "state.toml").string());
    }
    return state();
  }

 private:
  // The system frees the lock when its holder dies.
  void lock() {
    constexpr std::chrono::seconds patience{30};
    lock_ = io::Descriptor(open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (!lock_.valid()) {
      io::fail("cannot open {}: {}", folder_.string(), io::system_reason());
    }
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (flock(lock_.get(), LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK && errno != EINTR) {
        io::fail("cannot lock {}: {}", folder_.string(), io::system_reason());
      }
      if (std::chrono::steady_clock::now() > deadline) {
        io::fail("another trammel has held {} for {} s. Is it suspended?", folder_.string(),
                 patience.count());
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }

  void finish_interrupted_change() const {
    const fs::path next = folder_ / "next.toml";
    if (!fs::exists(next)) {
      return;
    }
    bool taken = false;
    try {
      // Straight after a start no table is in force, which is no sign that a `--clear` went through.
      taken = link_.serial() != 0 && read_state(next).current.id == link_.in_force();
    } catch (const io::Error&) {
      taken = false;
    }
    if (taken) {
      commit();
    } else {
      fs::remove(next);
    }
  }

  void commit() const {
    fs::rename(folder_ / "next.toml", folder_ / "state.toml");
    fsync(lock_.get());
  }

  TableState change(const TableBytes& bytes, const TableState& next) {
    io::TomlWriter out("table-store");
    const auto write = [&out](const char* name, const StoredTable& table) {
      out.table(name)
          .integer("id", table.id)
          .text("source", io::printable(table.source))
          .text("loaded", table.loaded);
    };
    write("current", next.current);
    if (next.previous) {
      write("previous", *next.previous);
    }
    io::write_atomic(folder_ / "next.toml", out.str());
    link_.send(bytes, next.current.id);
    commit();
    prune(next);
    return state();
  }

  // Also takes away the halves of files that killed writers left.
  void prune(const TableState& kept) const {
    std::error_code ignored;
    for (const fs::path& file : fs::directory_iterator(folder_ / "copies", ignored)) {
      if (file != copy_path(folder_, kept.current.id) &&
          !(kept.previous && file == copy_path(folder_, kept.previous->id))) {
        fs::remove(file, ignored);
      }
    }
    for (const fs::path& file : fs::directory_iterator(folder_, ignored)) {
      if (file.extension() == ".tmp") {
        fs::remove(file, ignored);
      }
    }
  }

  [[nodiscard]] TableBytes compile_copy(std::uint32_t id) const {
    return id == 0 ? kind_.empty()
                   : kind_.compile(read_copy(folder_, id), copy_path(folder_, id).string(), link_.limit());
  }

  [[nodiscard]] TableState read_state(const fs::path& path) const {
    TableState state;
    state.instance = link_.instance();
    state.store = folder_;
    state.running = link_.running();
    state.in_force = link_.in_force();
    state.serial = link_.serial();
    if (fs::exists(path)) {
      const io::Toml file = io::Toml::read(path);
      file.require_model("table-store");
      state.current = read_entry(folder_, file.table("current"));
      if (file.has("previous")) {
        state.previous = read_entry(folder_, file.table("previous"));
      }
      state.changed = fs::last_write_time(path);
    }
    return state;
  }

  const TableKind& kind_;
  TableLink link_;
  fs::path folder_;
  io::Descriptor lock_;
};

TableStore open_table_store(const TableKind& kind, const std::string& instance, TableStore::Use use) {
  return {kind, TableLink::open(kind.format, instance), use};
}

}  // namespace

std::string table_id_text(std::uint32_t id) { return fmt::format("{:08x}", id); }

std::vector<std::string> instances(const TableKind& kind) {
  std::vector<std::string> names;
  for (const TableLink& link : TableLink::all(kind.format)) {
    names.push_back(link.instance());
  }
  return names;
}

TableState table_state(const TableKind& kind, const std::string& instance) {
  return open_table_store(kind, instance, TableStore::Use::Read).state();
}

std::optional<std::string> table_in_force(const TableKind& kind, const std::string& instance) {
  return open_table_store(kind, instance, TableStore::Use::Read).text_in_force();
}

std::optional<std::string> stored_table(const fs::path& store) {
  if (std::error_code ignored; !fs::exists(store / "state.toml", ignored)) {
    return std::nullopt;
  }
  const io::Toml file = io::Toml::read(store / "state.toml");
  file.require_model("table-store");
  const std::uint32_t id = read_entry(store, file.table("current")).id;
  return id == 0 ? std::nullopt : std::optional(read_copy(store, id));
}

TableState load_table(const TableKind& kind, std::string_view text, const std::string& source,
                      const std::string& instance) {
  TableLink link = TableLink::open(kind.format, instance);
  const TableBytes bytes = kind.compile(text, source, link.limit());
  return TableStore(kind, std::move(link), TableStore::Use::Change)
      .replace(bytes, id_of_table(text), text, source);
}

TableState clear_table(const TableKind& kind, const std::string& instance) {
  return open_table_store(kind, instance, TableStore::Use::Change).replace(kind.empty(), 0, {}, {});
}

TableState roll_back_table(const TableKind& kind, const std::string& instance) {
  return open_table_store(kind, instance, TableStore::Use::Change).roll_back();
}

TableState restore_table(const TableKind& kind, const std::string& instance) {
  return open_table_store(kind, instance, TableStore::Use::Read).restore();
}

}  // namespace trammel::machine
