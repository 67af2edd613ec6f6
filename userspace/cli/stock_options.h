#pragma once

#include <string>
#include <vector>

#include "cli/options.h"
#include "gcode/program.h"
#include "stock/machining.h"

namespace trammel::cli {

// The flags with which the commands that simulate a cut learn the machine, the tools and the stock.
class StockOptions {
 public:
  // `stock_required` is false where the command has other ways to state the stock.
  void declare(Options& options, bool stock_required);
  // Only --tool and --ini, for a command that needs no stock.
  void declare_machine(Options& options);

  [[nodiscard]] gcode::Program read(const Path& program, io::Units units) const;
  [[nodiscard]] std::vector<stock::NumberedCutter> cutters(io::Units units) const;
  // Refuses a stock file that is one of `outputs`.
  [[nodiscard]] stock::Setup setup(io::Units units, const std::vector<Path>& outputs) const;

 private:
  std::vector<std::string> stock_;
  std::vector<std::string> tools_;
  Path ini_;
  double grid_ = 0;
  bool one_piece_ = false;
};

}  // namespace trammel::cli
