#include "certify/signals/plan.h"

#include <set>

#include "certify/signals/dataflow.h"
#include "ir/flow.h"
#include "ir/liveness.h"

namespace stratify::certify::signals {
namespace {

using Assignments = std::multimap<VarId, const ir::Expr*>;

void note_integer_assignments(const ir::Block<ir::Instruction>& block, Assignments& found) {
  for (const ir::Instruction& instruction : block.statements) {
    const auto* assign = std::get_if<ir::Assign>(&instruction);
    if (assign != nullptr && assign->value.type().is_integer()) found.emplace(assign->target, &assign->value);
  }
}

/// The assigned variables that flow into the pending ones, with those.
VarSet assigned_sources(std::vector<VarId> pending, const Assignments& assignments) {
  std::set<VarId> found;
  while (!pending.empty()) {
    const VarId variable = pending.back();
    pending.pop_back();
    auto [each, last] = assignments.equal_range(variable);
    if (each == last || !found.insert(variable).second) continue;
    for (; each != last; ++each) ir::collect_variables(*each->second, pending);
  }
  return {found.begin(), found.end()};
}

void collect_indices(const ir::Expr& expr, std::vector<VarId>& found) {
  if (expr.op() == ir::Op::read) return ir::collect_variables(expr[0], found);
  for (const ir::Expr& operand : expr.operands()) collect_indices(operand, found);
}

/// Empty unless an edge leads back to the block.
std::vector<Plan::Rank> body_of(const Plan& plan, Plan::Rank head, const ir::Edges& predecessors) {
  std::vector<ir::BlockId> pending = predecessors[plan.order[head]];
  std::erase_if(pending,
                [&](ir::BlockId from) { return plan.rank[from] < head || plan.rank[from] == ir::none; });
  if (pending.empty()) return {};
  std::set<Plan::Rank> body{head};
  while (!pending.empty()) {
    const ir::BlockId block = pending.back();
    pending.pop_back();
    if (plan.rank[block] < head) throw GivenUp{};
    if (plan.rank[block] != ir::none && body.insert(plan.rank[block]).second)
      pending.insert(pending.end(), predecessors[block].begin(), predecessors[block].end());
  }
  return {body.begin(), body.end()};
}

Plan::Loop loop_of(const Plan& plan, std::vector<Plan::Rank> body, const std::vector<VarSet>& callee_writes) {
  Plan::Loop loop{std::move(body)};
  Assignments assignments;
  std::vector<VarId> tested;
  for (const Plan::Rank at : loop.body) {
    note_integer_assignments(plan.block(at), assignments);
    for (const ir::Instruction& instruction : plan.block(at).statements) {
      ir::collect_writes(instruction, loop.written);
      if (const auto* call = std::get_if<ir::Invoke>(&instruction))
        std::ranges::copy(callee_writes[call->callee], std::back_inserter(loop.written));
    }
    for (const ir::BlockId next : plan.block(at).successors) {
      if (!contains(loop.body, plan.rank[next]) && !plan.graph.blocks[next].statements.empty())
        ir::collect_reads(plan.graph.blocks[next].statements.front(), tested);
    }
  }
  normalize(loop.written);
  loop.steering = assigned_sources(std::move(tested), assignments);
  return loop;
}

}  // namespace

Plan::Plan(const ir::NumericProgram& program, ir::ProcedureId id, const std::vector<VarSet>& callee_writes)
    : graph(program.procedures[id].graph),
      order(ir::reverse_postorder(graph)),
      rank(graph.blocks.size(), ir::none) {
  for (Rank at = 0; at < order.size(); ++at) rank[order[at]] = at;
  const ir::Edges predecessors = ir::predecessors(graph);
  Assignments assignments;
  std::vector<VarId> selecting;
  for (Rank at = 0; at < order.size(); ++at) {
    if (std::vector<Rank> body = body_of(*this, at, predecessors); !body.empty()) {
      const Loop& loop = loops[at] = loop_of(*this, std::move(body), callee_writes);
      std::ranges::copy(loop.steering, std::back_inserter(selecting));
    }
    note_integer_assignments(block(at), assignments);
    for (const ir::Instruction& instruction : block(at).statements) {
      if (const auto* assign = std::get_if<ir::Assign>(&instruction))
        collect_indices(assign->value, selecting);
    }
  }
  selectors = assigned_sources(std::move(selecting), assignments);

  ir::Liveness liveness(graph);
  for (const ir::BlockId at : order) {
    for (const ir::Instruction& instruction : graph.blocks[at].statements) {
      std::vector<VarId> read;
      ir::collect_reads(instruction, read);
      for (const VarId variable : read) {
        if (contains(selectors, variable)) liveness.use(at, variable);
      }
      if (const auto* assign = std::get_if<ir::Assign>(&instruction)) liveness.define(at, assign->target);
    }
  }
  live_selectors = liveness.solve();
}

std::vector<VarSet> Plan::selectors_within(Rank at) const {
  const std::vector<ir::Instruction>& statements = block(at).statements;
  std::vector<VarSet> live(statements.size() + 1);
  live.back() = ir::live_after(block(at), live_selectors);
  for (std::size_t index = statements.size(); index-- > 0;) {
    live[index] = live[index + 1];
    if (const auto* assign = std::get_if<ir::Assign>(&statements[index])) erase(live[index], assign->target);
    std::vector<VarId> read;
    ir::collect_reads(statements[index], read);
    for (const VarId variable : read) {
      if (contains(selectors, variable)) insert(live[index], variable);
    }
  }
  return live;
}

}  // namespace stratify::certify::signals
