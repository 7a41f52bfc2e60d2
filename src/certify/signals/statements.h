#pragma once

#include <array>
#include <map>
#include <memory>

#include "certify/narrowing.h"
#include "certify/signals/dataflow.h"

namespace stratify::certify::signals {

/// A scalar or a table's summary, under the variable's id; or an element or the total of a table.
using Cell = std::uint32_t;

/// Some executions at one point of the program. A cell without a term may hold anything.
class Path {
 public:
  struct Read {
    VarId table;
    ir::Expr index;
    ir::Expr value;
    friend bool operator==(const Read&, const Read&) = default;
  };

  const std::optional<ir::Expr>& at(Cell cell) const;
  void set(Cell cell, std::optional<ir::Expr> term);
  /// Appends the cells that have a term here and another, or none, there.
  void differences(const Path& other, std::vector<Cell>& found) const;
  std::size_t pages() const { return pages_.size(); }

  NodeId place = Dataflow::entry;
  std::vector<Read> reads;  ///< The last few that still hold.

 private:
  static constexpr Cell page_size = 64;
  using Page = std::array<std::optional<ir::Expr>, page_size>;

  std::vector<std::shared_ptr<Page>> pages_;  ///< Copies share them until they are written.
};

/// Runs statements on terms, and adds the nodes that they need.
class Statements {
 public:
  Statements(const ir::NumericProgram& program, Dataflow& flow, Work& work);

  ir::Expr term(const ir::Expr& expr, Path& path);
  /// Takes a term. False if it is the constant zero.
  bool assume(const ir::Expr& condition, Path& path);
  void set(VarId variable, const ir::Expr& value, Path& path) { store(variable, value, path); }
  void forget(VarId variable, Path& path);
  void write(const ir::Write& statement, Path& path);
  void reset(const ir::Reset& statement, Path& path);
  Path join(std::vector<Path> paths);

  struct Loop {
    std::uint32_t id;
    std::vector<std::pair<Cell, NodeId>> states;
  };
  /// Makes the path that of any turn of a loop. `limits` hold at its head.
  Loop open_loop(const VarSet& written, Ranges& limits, Path& path);
  void close_loop(const Loop& loop, std::optional<Path> end);

 private:
  ir::Expr add(Node node);
  ir::Expr input(ir::Type type, Range limit, const Path& path);
  /// The same term if it is a constant, a node or a small condition; else a node for its operator.
  ir::Expr named(const ir::Expr& expr, const Path& path);
  ir::Expr choice(std::uint32_t fork, ir::Type type, std::vector<ir::Expr> arms, NodeId place);
  ir::Expr one_of(ir::Type type, std::vector<ir::Expr> terms, const Path& path);
  ir::Expr select(const ir::Expr& expr, Path& path);
  ir::Expr scalar(Cell cell, Path& path);
  ir::Expr element(VarId table, const ir::Expr& index, Path& path);
  void store(Cell cell, const ir::Expr& value, Path& path);
  Cell part(VarId table, const Integer& index);
  /// Makes the summary and the total anew, if each element has a term.
  void summarise(VarId table, Path& path);

  const ir::NumericProgram& program_;
  Dataflow& flow_;
  Work& work_;
  std::vector<ir::Type> types_;                 ///< By cell.
  std::vector<std::map<Integer, Cell>> parts_;  ///< By table and index.
};

}  // namespace stratify::certify::signals
