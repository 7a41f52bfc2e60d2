#pragma once

#include <vector>

#include "frontend/emit/program_builder.h"
#include "frontend/emit/value.h"

namespace stratify::frontend {

/// A condition that has been evaluated but not yet branched on. The executions in the current block have the
/// outcome `rest`; those that a short circuit decided earlier wait in blocks without successors.
struct Condition {
  ir::Expr rest;
  std::vector<ir::BlockId> known_true;
  std::vector<ir::BlockId> known_false;

  bool is_simple() const { return known_true.empty() && known_false.empty(); }
};

Condition negate(Condition condition);

/// The value that each of several blocks ends with.
using Arms = std::vector<std::pair<ir::BlockId, Value>>;

/// Appends statements and blocks to the graph of one function.
class BodyBuilder {
 public:
  /// Larger expressions go through a temporary, which keeps the trees shallow.
  static constexpr std::uint32_t max_expression_size = 64;

  BodyBuilder(ProgramBuilder& program, ir::FunctionId function);

  ir::FunctionId function() const { return function_; }
  /// Gives the function its body. The current block goes on to the exit.
  void finish();

  ir::BlockId current() const { return current_; }
  ir::BlockId add_block() { return graph_.add_block(); }
  void continue_in(ir::BlockId block) { current_ = block; }
  void link(ir::BlockId from, ir::BlockId to) { graph_.blocks[from].successors.push_back(to); }
  /// A new successor of `from`.
  ir::BlockId fork(ir::BlockId from);
  /// Ends the current block with an edge to `block`, and goes on there.
  void fall_into(ir::BlockId block);
  /// No execution gets past this point.
  void stop() { current_ = add_block(); }
  /// Ends the current block.
  void branch(const Condition& condition, ir::BlockId if_true, ir::BlockId if_false);
  /// Goes on along the path of a second return, as from `setjmp`. Gives the block of the first.
  ir::BlockId resume();
  /// Whether `block` is the current one and nothing has been put in it.
  bool is_untouched(ir::BlockId block) const;

  void emit(ir::Statement statement) { graph_.blocks[current_].statements.push_back(std::move(statement)); }
  void assign(const ir::Expr& variable, const ir::Expr& value) { emit(ir::Assign{variable.id(), value}); }
  void assume(const Condition& condition);
  void check(ir::CheckId id, const Condition& condition, std::vector<ir::Shown> shown);

  ir::Inlined::Point here() const {
    return {current_, static_cast<std::uint32_t>(graph_.blocks[current_].statements.size())};
  }
  void mark(ir::Inlined stretch) {
    program_.program().functions[function_].inlined.push_back(std::move(stretch));
  }

  ir::Expr temporary(ir::Type type);
  /// Makes the temporary zero or null wherever nothing has been assigned to it.
  void clear_at_entry(const ir::Expr& variable);
  /// A temporary that can take any of the values of `value`.
  ir::Expr temporary_for(const Value& value);
  /// The value as it is now, whatever is assigned later.
  Value hold(const Value& value);
  Value shallow(const Value& value) { return value.expr.size() > max_expression_size ? hold(value) : value; }
  /// One arbitrary value of the type.
  Value any(ir::Type type) { return hold(ir::Expr::any(type)); }
  /// Makes the arms leave their values in one place.
  Value unify(const Arms& arms);
  /// Goes on in a new block that follows all of `blocks`.
  void join(const std::vector<ir::BlockId>& blocks);
  /// `unify`, then `join`.
  Value merge(const Arms& arms);
  /// 1 or 0.
  Value value_of(const Condition& condition);
  /// The address of a nameless object that lives as long as the function runs.
  ir::Expr scratch_object(std::uint64_t bytes);
  /// The pointer goes where it is not followed, so that an arbitrary pointer may now have the same target.
  void expose(const ir::Expr& pointer);
  /// The same for each pointer among `bytes` bytes at `address`.
  void expose_contents(const ir::Expr& address, const ir::Expr& bytes);

 private:
  void join_true_arms(const Condition& condition);

  ProgramBuilder& program_;
  ir::FunctionId function_;
  ir::Graph<ir::Statement> graph_;
  ir::BlockId current_;
};

}  // namespace stratify::frontend
