#include "cli/stock_options.h"

#include "io/error.h"
#include "io/file.h"
#include "io/text.h"

namespace trammel::cli {

void StockOptions::declare(Options& options, bool stock_required) {
  Option& stock =
      options.add("--stock", stock_,
                  "Stock in work coordinates: a box, cylinder:X,Y,D,Z0,Z1, an STL file or saved stock. "
                  "With a prefix such as G55: it is that offset's.");
  stock.shown_as("X0,Y0,Z0,X1,Y1,Z1").is_required = stock_required;
  declare_machine(options);
  options
      .add("--grid", grid_,
           "Cell size of the stock model. By default a 40th of the smallest cutter, at most 0.2 mm.")
      .length()
      .positive();
  options.add("--one-piece", one_piece_, "All work offsets cut one piece, not one each");
}

void StockOptions::declare_machine(Options& options) {
  options
      .add("--tool", tools_,
           "N:flat:D, N:ball:D, N:bull:D:CORNER or N:v:D:DEGREES. By default from the "
           "program's comments or the tool table.")
      .shown_as("N:SHAPE:D");
  options.add("--ini", ini_, "The machine's INI file, for its tools, offsets, subroutines and limits")
      .input();
}

gcode::Program StockOptions::read(const Path& program, io::Units units) const {
  gcode::ReadOptions options;
  if (!ini_.empty()) {
    options.machine = gcode::read_machine(ini_);
  }
  stock::offer_diameters(options.machine, cutters(units));
  return gcode::read_program(program, std::move(options));
}

std::vector<stock::NumberedCutter> StockOptions::cutters(io::Units units) const {
  std::vector<stock::NumberedCutter> cutters;
  cutters.reserve(tools_.size());
  for (const std::string& text : tools_) {
    cutters.push_back(stock::parse_cutter(text, io::mm_per(units)));
  }
  return cutters;
}

stock::Setup StockOptions::setup(io::Units units, const std::vector<Path>& outputs) const {
  stock::Setup setup{.stock = {}, .one_piece = one_piece_, .grid = grid_, .progress = {}};
  for (std::string_view text : stock_) {
    int offset = 0;
    for (int system = 1; system <= 9 && offset == 0; ++system) {
      if (const std::string prefix = std::string(stock::offset_name(system)) + ':';
          io::upper(text).starts_with(prefix)) {
        offset = system;
        text.remove_prefix(prefix.size());
      }
    }
    for (const Path& output : outputs) {
      if (!output.empty() && io::same_file(text, output)) {
        io::fail_at({output.string()}, "this is the stock, and would be lost. Write to another file.");
      }
    }
    if (!setup.stock.emplace(offset, stock::parse_stock(text, io::mm_per(units))).second) {
      throw UsageError(
          "--stock is given twice. Put G54:, G55: and so on before the stock of each work offset.");
    }
  }
  return setup;
}

}  // namespace trammel::cli
