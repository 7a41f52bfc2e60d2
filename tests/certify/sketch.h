#pragma once

#include <utility>
#include <vector>

#include "certify/certify.h"

namespace stratify::certify {

inline constexpr ir::Type int32 = ir::Type::integer(32, true);

inline ir::Expr number(const Integer& value) { return ir::Expr::constant(value); }
inline ir::Expr within(const ir::Expr& value, const Integer& low, const Integer& high) {
  return logical_and(less_equal(number(low), value), less_equal(value, number(high)));
}
inline ir::Invariant all(const std::vector<ir::Expr>& conditions) {
  ir::Invariant invariant;
  for (const ir::Expr& condition : conditions) invariant.push_back({{{condition}}});
  return invariant;
}

/// A numeric program and its proof, built statement by statement.
struct Sketch {
  ir::SourceProgram source;
  ir::NumericProgram program{.procedures = {{}}};
  ir::Proof proof{.procedures = {{}}};
  ir::ProcedureId procedure = 0;
  ir::BlockId block = 0;

  ir::Graph<ir::Instruction>& graph() { return program.procedures[procedure].graph; }
  void add(ir::Instruction instruction) {
    graph().blocks[block].statements.push_back(std::move(instruction));
  }
  void assign(const ir::Expr& target, const ir::Expr& value) { add(ir::Assign{target.id(), value}); }
  void assume(const ir::Expr& condition) { add(ir::Assume{condition}); }
  void jump(ir::BlockId to) { graph().blocks[block].successors.push_back(to); }

  ir::Expr variable(ir::Type type = int32, ir::ProcedureId owner = ir::none) {
    const auto id = static_cast<VarId>(program.variables.size());
    program.variables.push_back({.name = "v", .type = type, .owner = owner});
    if (owner != ir::none) program.procedures[owner].owned.push_back(id);
    return program.use(id);
  }

  /// As a plain variable, the table stands for an element in facts.
  ir::Expr table(std::uint64_t length) {
    ir::Expr element = variable();
    program.variables.back().is_table = true;
    program.variables.back().length = length;
    return element;
  }

  /// Adds an assertion on a line of its own, counting from 1.
  ir::CheckId claim(const ir::Expr& condition, Verdict verdict = Verdict::proved) {
    const auto id = static_cast<ir::CheckId>(source.checks.size());
    source.checks.push_back({.kind = CheckKind::assertion, .position = {"sketch.c", id + 1, 1}});
    proof.verdicts.push_back(verdict);
    add(ir::Check{id, condition});
    return id;
  }

  ir::BlockId arm(ir::BlockId from, const ir::Expr& condition) {
    const ir::BlockId start = graph().add_block();
    graph().blocks[from].successors.push_back(start);
    block = start;
    assume(condition);
    return start;
  }

  template <typename Then, typename Otherwise>
  void branch(const ir::Expr& condition, Then then, Otherwise otherwise) {
    const ir::BlockId from = block;
    const ir::BlockId after = graph().add_block();
    arm(from, condition);
    then();
    jump(after);
    arm(from, logical_not(condition));
    otherwise();
    jump(after);
    block = after;
  }

  /// Returns the head, which is at line 100 of the source.
  template <typename Body>
  ir::BlockId loop(const ir::Expr& condition, ir::Invariant invariant, Body body) {
    const ir::BlockId head = graph().add_block();
    jump(head);
    program.procedures[procedure].loops.push_back({static_cast<ir::LoopId>(source.loops.size()), head});
    source.loops.push_back({.position = {"sketch.c", 100, 1}});
    proof.procedures[procedure].invariants[head] = std::move(invariant);
    arm(head, condition);
    body();
    jump(head);
    arm(head, logical_not(condition));
    return head;
  }

  Certificate check() const { return certify::check(source, program, proof, {}); }
  bool is_valid() const {
    const Certificate certificate = check();
    return certificate.valid > 0 && certificate.invalid == 0 && certificate.undecided == 0;
  }
  bool is_invalid() const { return check().invalid > 0; }
};

}  // namespace stratify::certify
