#pragma once

#include <span>
#include <unordered_map>

#include "analysis/box/box.h"
#include "ir/numeric_program.h"

namespace stratify::analysis {

/// The meaning of expressions and instructions on boxes.
class Evaluator {
 public:
  /// Whether to remember that the elements of a table that were never written are as they began. It is more
  /// precise, but no invariant can state it.
  enum class Unwritten { summarised, remembered };

  explicit Evaluator(std::span<const ir::Variable> variables, Unwritten unwritten = Unwritten::summarised)
      : variables_(variables), unwritten_(unwritten) {}

  Value value(const ir::Expr& expr, const Box& box);
  Number number(const ir::Expr& expr, const Box& box);
  Real real(const ir::Expr& expr, const Box& box);

  /// Keeps the states in which the condition has the given truth.
  void assume(const ir::Expr& condition, bool truth, Box& box);
  bool may_be(const ir::Expr& condition, bool truth, const Box& box);
  /// Any instruction but a call. A check that stops is assumed to pass.
  void execute(const ir::Instruction& instruction, Box& box);

  /// The steps taken so far, for budgets.
  std::uint64_t work() const { return work_; }

 private:
  Real addend(const ir::Expr& expr, const Box& box);
  Value read(const ir::Expr& expr, const Box& box);
  Value choose(const ir::Expr& expr, const Box& box);
  Number index_into(VarId table, const ir::Expr& index, const Box& box);
  void write(const ir::Write& instruction, Box& box);
  Table contents(const ir::Reset& instruction, const Box& box);
  void reset(const ir::Reset& instruction, Box& box);

  void assume_either(const ir::Expr& first, const ir::Expr& second, bool truth, Box& box);
  void assume_order(const ir::Expr& condition, bool truth, Box& box);
  void assume_real_order(const ir::Expr& condition, bool truth, Box& box);
  void refine(const ir::Expr& expr, const Number& wanted, Box& box);
  void refine_arithmetic(const ir::Expr& expr, const Number& result, Box& box);
  void refine_place(const ir::Expr& expr, const Value& value, Box& box);

  std::span<const ir::Variable> variables_;
  Unwritten unwritten_;
  std::uint64_t work_ = 0;
  /// Tables of constants are built once, so that all boxes share them and compare them at no cost.
  std::unordered_map<const ir::Reset*, Table> constant_tables_;
};

}  // namespace stratify::analysis
