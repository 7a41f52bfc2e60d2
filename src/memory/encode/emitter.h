#pragma once

#include <utility>
#include <vector>

#include "memory/draft.h"
#include "memory/statements.h"

namespace stratify::memory {

/// Appends instructions to the procedures of a draft.
class Emitter {
 public:
  explicit Emitter(Draft& draft) : draft_(draft) {}

  void move_to(ProcedureId procedure, BlockId block, std::uint32_t context) {
    procedure_ = procedure;
    block_ = block;
    context_ = context;
  }
  ProcedureId procedure() const { return procedure_; }
  ir::Block<ir::Instruction>& block() { return graph().blocks[block_]; }

  void emit(ir::Instruction instruction) { block().statements.push_back(std::move(instruction)); }
  void assign(VarId target, const Expr& value) {
    if (value.op() != Op::variable || value.id() != target) emit(ir::Assign{target, value});
  }
  /// Assigns as if all values were evaluated first.
  void assign_together(std::vector<ir::Assign> assignments);
  void assume(const Expr& condition) {
    if (!condition.is_constant(1)) emit(ir::Assume{condition});
  }
  /// Without an id, a check that stops is an assumption.
  void check(ir::CheckId id, const Expr& condition, bool stops = true, std::vector<ir::Shown> shown = {},
             bool is_settled = false);

  VarId temporary(Type type) { return draft_.add({.type = type, .owner = procedure_}, Role::temporary); }
  /// An expression that keeps the present value of `value`.
  Expr hold(const Expr& value);

  /// What `then` emits runs where the condition holds, and what `otherwise` emits where it does not.
  template <typename Then, typename Otherwise>
  void branch(const Expr& condition, const Then& then, const Otherwise& otherwise) {
    if (condition.is_constant(0)) return otherwise();
    if (condition.is_integer_constant()) return then();
    const BlockId fork = block_;
    const BlockId join = graph().add_block();
    begin_arm(fork, condition);
    then();
    block().successors = {join};
    begin_arm(fork, ir::logical_not(condition));
    otherwise();
    block().successors = {join};
    block_ = join;
  }

  template <typename Body>
  void when(const Expr& condition, const Body& body) {
    branch(condition, body, [] {});
  }

 private:
  ir::Graph<ir::Instruction>& graph() { return draft_.program.procedures[procedure_].graph; }
  void begin_arm(BlockId fork, const Expr& condition);

  Draft& draft_;
  ProcedureId procedure_ = 0;
  BlockId block_ = 0;
  std::uint32_t context_ = none;
};

}  // namespace stratify::memory
