#pragma once

#include "analysis/box/evaluator.h"
#include "analysis/signals/circuit.h"

namespace stratify::analysis::signals {

/// The signal that each cell holds at one place. A cell is a scalar variable, an element of a short table,
/// or a table's summary or total. Of a cell that is missing, nothing is known.
struct Store {
  Signal guard = Circuit::start;
  PersistentMap<Signal> cells;
};

/// The meaning of expressions and instructions on stores. Each `box` is what the intervals know just before.
class Executor {
 public:
  Executor(const ir::NumericProgram& program, Circuit& circuit);

  Signal evaluate(const ir::Expr& expr, Store& store, const Box& box);
  Signal condition(const ir::Expr& expr, Store& store, const Box& box);
  /// False if the condition is the constant zero.
  bool assume(const ir::Expr& expr, Store& store, const Box& box, bool is_assertion = false);
  void set(VarId variable, Signal value, Store& store);
  void write(const ir::Write& statement, Store& store, const Box& box);
  void reset(const ir::Reset& statement, Store& store, const Box& box);
  void forget(VarId variable, Store& store) const;
  /// The signal of a scalar, or `ir::none`.
  Signal find(VarId variable, const Store& store) const;
  /// One store for several paths, of which there is at least one.
  Store join(std::vector<Store> stores);

  /// Each cell of a loop with its delay.
  using Delays = std::vector<std::pair<std::uint32_t, Signal>>;
  /// Makes the store that of any turn of a loop which writes these variables.
  Delays open_loop(const VarSet& written, Store& store, const Box& box);
  /// Takes the store at the end of a turn, if there is one.
  void close_loop(const Delays& delays, std::optional<Store> end);

 private:
  using Cell = std::uint32_t;

  VarId owner(Cell cell) const;
  Cell summary_cell(VarId table) const { return first_cell_[table]; }
  Cell total_cell(VarId table) const { return first_cell_[table] + 1; }
  /// Nothing if the element has no cell.
  std::optional<Cell> element_cell(VarId table, const Integer& index) const;
  std::vector<std::pair<Cell, Signal>> cells_of(VarId variable, const Store& store) const;
  ir::Type type_of(Cell cell) const;
  Signal summary(VarId table, Store& store, const Box& box);
  Signal element(VarId table, Signal index, Store& store, const Box& box);
  Signal read(const ir::Expr& expr, Store& store, const Box& box);
  /// An index as a choice among constants, if it has few values.
  Signal enumerated(const ir::Expr& expr, Store& store, const Box& box);
  Signal select(const ir::Expr& expr, Store& store, const Box& box);
  void note_total(VarId table, Store& store);
  void continue_inner_loops(const Delays& delays);

  const ir::NumericProgram& program_;
  Circuit& circuit_;
  Evaluator evaluator_;
  std::vector<Cell> first_cell_;                       ///< By variable, and one more.
  std::vector<bool> is_written_;                       ///< By table: whether single elements are.
  std::map<std::pair<Signal, Signal>, Signal> reads_;  ///< By summary, which each write renews, and index.
  std::map<Signal, Signal> enumerations_;
  std::map<Signal, ForkId> tests_;    ///< By condition.
  std::map<Signal, Signal> assumed_;  ///< By condition, the last guard at which it holds.
  std::uint32_t clocks_ = 0;
};

}  // namespace stratify::analysis::signals
