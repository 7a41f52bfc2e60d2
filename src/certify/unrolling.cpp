#include "certify/unrolling.h"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include "certify/effects.h"
#include "certify/range_store.h"
#include "ir/edges.h"

namespace stratify::certify {
namespace {

using ir::BlockId;
using Graph = ir::Graph<ir::Instruction>;

/// After this much work, loops are widened and calls go by their contracts; after twice as much, all is given
/// up.
constexpr std::uint64_t unrolling_budget = 60'000'000;
/// The work that one loop may spend on iterations after one that may have been its last.
constexpr std::uint64_t open_loop_budget = 4'000'000;
/// The work that one outermost call may spend before the calls inside it go by their contracts.
constexpr std::uint64_t call_budget = 20'000'000;
constexpr unsigned max_call_depth = 256;

/// The order in which blocks run. It affects precision only: every state that arises is run in the end.
struct Schedule {
  std::vector<BlockId> blocks;
  std::vector<std::uint32_t> rank;
  /// By the rank of a loop's head, the ranks of its blocks.
  std::map<std::uint32_t, std::set<std::uint32_t>> loops;

  explicit Schedule(const Graph& graph)
      : blocks(ir::reverse_postorder(graph)), rank(graph.blocks.size(), ir::none) {
    for (std::uint32_t at = 0; at < blocks.size(); ++at) rank[blocks[at]] = at;
    const ir::Edges predecessors = ir::predecessors(graph);
    for (std::uint32_t head = 0; head < blocks.size(); ++head) {
      for (std::vector<BlockId> pending = predecessors[blocks[head]]; !pending.empty();) {
        const BlockId block = pending.back();
        pending.pop_back();
        if (rank[block] == ir::none || rank[block] < head) continue;
        if (!loops.try_emplace(head, std::set{head}).first->second.insert(rank[block]).second) continue;
        pending.insert(pending.end(), predecessors[block].begin(), predecessors[block].end());
      }
    }
  }
};

/// One run of a loop, from its entry to its last iteration.
struct LoopRun {
  std::uint32_t head;
  const std::set<std::uint32_t>* body;
  std::uint64_t iterations = 0;
  std::optional<std::uint64_t> work_at_first_exit;
  std::optional<RangeStore> earlier;  ///< A state at the head that has been run.
};

class Unroller {
 public:
  Unroller(const ir::NumericProgram& program, const ir::Proof& proof, const std::function<bool()>& must_stop)
      : program_(program),
        proof_(proof),
        must_stop_(must_stop),
        writes_(shared_writes(program)),
        is_confirmed_(proof.verdicts.size(), true) {
    for (const ir::Procedure& procedure : program.procedures) schedules_.emplace_back(procedure.graph);
  }

  std::vector<bool> confirm() {
    run(ir::NumericProgram::start, RangeStore(program_, work_));
    // Running a procedure from its precondition may skip further calls.
    for (std::size_t next = 0; next < skipped_.size(); ++next) {
      RangeStore state(program_, work_);
      if (holds(proof_.procedures[skipped_[next]].precondition, state)) run(skipped_[next], state);
    }
    return has_given_up_ ? std::vector<bool>(is_confirmed_.size()) : is_confirmed_;
  }

 private:
  using Pending = std::map<std::uint32_t, RangeStore>;

  static bool holds(const ir::Invariant& invariant, RangeStore& state) {
    return std::ranges::all_of(invariant, [&](const ir::Clause& clause) { return assume(clause, state); });
  }

  /// The innermost loop finishes an iteration, then starts the next, and only then is left.
  static Pending::iterator choose(Pending& pending, std::vector<LoopRun>& loops) {
    for (; !loops.empty(); loops.pop_back()) {
      const LoopRun& loop = loops.back();
      const auto inside = std::find_if(pending.upper_bound(loop.head), pending.end(),
                                       [&](const auto& entry) { return loop.body->contains(entry.first); });
      if (inside != pending.end()) return inside;
      if (pending.contains(loop.head)) return pending.find(loop.head);
    }
    return pending.begin();
  }

  /// Tells whether `state`, at the head of the loop, needs to be run, and widens it if the loop is too long.
  bool starts_iteration(ir::ProcedureId id, LoopRun& loop, RangeStore& state) {
    const BlockId head = schedules_[id].blocks[loop.head];
    std::uint64_t& spent = spent_[{id, head}];
    if (loop.work_at_first_exit) spent += work_ - std::exchange(*loop.work_at_first_exit, work_);
    const bool widens = work_ > unrolling_budget || spent > open_loop_budget;
    if (loop.earlier && (widens || std::has_single_bit(loop.iterations))) {
      if (!loop.earlier->absorb(state, widens)) return false;
      if (widens) state = *loop.earlier;
      loop.earlier.reset();
    }
    if (widens || std::has_single_bit(loop.iterations + 1)) loop.earlier = state;
    ++loop.iterations;
    const auto& invariants = proof_.procedures[id].invariants;
    if ((!widens && !loop.work_at_first_exit) || !invariants.contains(head)) return true;
    work_ += invariants.at(head).size();
    return holds(invariants.at(head), state);
  }

  static bool may_enter(const ir::Block<ir::Instruction>& block, RangeStore& state) {
    const auto* guard =
        block.statements.empty() ? nullptr : std::get_if<ir::Assume>(&block.statements.front());
    return guard == nullptr || evaluate(guard->condition, state).may_be_true();
  }

  /// The state at the exit, if it is reached.
  std::optional<RangeStore> run(ir::ProcedureId id, RangeStore start) {
    const Graph& graph = program_.procedures[id].graph;
    const Schedule& schedule = schedules_[id];
    std::optional<RangeStore> result;
    std::vector<LoopRun> loops;
    Pending pending;
    pending.emplace(0, std::move(start));
    while (!pending.empty() && !gives_up()) {
      auto chosen = pending.extract(choose(pending, loops));
      RangeStore& state = chosen.mapped();
      if (const auto loop = schedule.loops.find(chosen.key()); loop != schedule.loops.end()) {
        if (loops.empty() || loops.back().head != loop->first) loops.push_back({loop->first, &loop->second});
        if (!starts_iteration(id, loops.back(), state)) continue;
      }
      const BlockId block = schedule.blocks[chosen.key()];
      const auto goes_on = [&](const ir::Instruction& instruction) {
        ++work_;
        return std::visit([&](const auto& statement) { return execute(statement, state); }, instruction);
      };
      if (!std::ranges::all_of(graph.blocks[block].statements, goes_on)) continue;
      if (block == Graph::exit) {
        if (result) state.absorb(*result, false);
        result = std::move(state);
        continue;
      }
      std::vector<BlockId> next = graph.blocks[block].successors;
      if (next.size() > 1)
        std::erase_if(next, [&](BlockId to) { return !may_enter(graph.blocks[to], state); });
      for (const BlockId& to : next) {
        const std::uint32_t rank = schedule.rank[to];
        for (auto loop = loops.rbegin(); loop != loops.rend() && !loop->body->contains(rank); ++loop) {
          if (!loop->work_at_first_exit) loop->work_at_first_exit = work_;
        }
        if (const auto found = pending.find(rank); found != pending.end()) {
          found->second.absorb(state, false);
        } else if (&to != &next.back()) {
          pending.emplace(rank, state);
        } else {
          pending.emplace(rank, std::move(chosen.mapped()));
        }
      }
    }
    return result;
  }

  bool gives_up() {
    has_given_up_ = has_given_up_ || ++work_ > 2 * unrolling_budget || must_stop_();
    return has_given_up_;
  }

  Range value_for(VarId target, const ir::Expr& expr, RangeStore& state) const {
    return intersection(evaluate(expr, state), Range::of(program_.variables[target].type));
  }

  bool execute(const ir::Assign& statement, RangeStore& state) const {
    const Range value = value_for(statement.target, statement.value, state);
    state.narrow(statement.target, value);
    return !value.is_empty();
  }

  static bool execute(const ir::Assume& statement, RangeStore& state) {
    return assume(statement.condition, true, state);
  }

  bool execute(const ir::Check& statement, RangeStore& state) {
    const Range outcome = evaluate(statement.condition, state);
    if (outcome.may_be_false() || proof_.verdicts.at(statement.id) == Verdict::unreachable) {
      is_confirmed_[statement.id] = false;
    }
    return !statement.stops || !outcome.may_be_false() || assume(statement.condition, true, state);
  }

  bool execute(const ir::Write& statement, RangeStore& state) const {
    const Range index = evaluate(statement.index, state);
    const Range value = value_for(statement.table, statement.value, state);
    if (index.is_empty() || value.is_empty()) return false;
    state.write(statement.table, index.integers, value);
    return true;
  }

  bool execute(const ir::Reset& statement, RangeStore& state) {
    RangeArray contents(statement.value ? value_for(statement.table, *statement.value, state) : Range());
    for (std::size_t at = 0; at < statement.leading.size(); ++at, ++work_) {
      contents.set(static_cast<std::int64_t>(at), Range::of_constant(statement.leading[at]));
    }
    state.reset(statement.table, std::move(contents), statement.is_weak);
    return true;
  }

  bool execute(const ir::Invoke& call, RangeStore& state) {
    const ir::Procedure& callee = program_.procedures[call.callee];
    std::optional<RangeStore> inside = state;
    for (const VarId variable : callee.owned) inside->forget(variable);
    for (std::size_t at = 0; at < call.arguments.size(); ++at) {
      const Range value = value_for(callee.parameters[at], call.arguments[at], state);
      if (value.is_empty()) return false;
      inside->narrow(callee.parameters[at], value);
    }
    if (depth_ == 0) work_at_outermost_call_ = work_;
    if (depth_ < max_call_depth &&
        work_ < std::min(unrolling_budget, work_at_outermost_call_ + call_budget)) {
      ++depth_;
      inside = run(call.callee, std::move(*inside));
      --depth_;
      if (!inside) return false;
    } else {
      if (std::ranges::find(skipped_, call.callee) == skipped_.end()) skipped_.push_back(call.callee);
      for (const VarId variable : set_union(callee.owned, writes_[call.callee])) inside->forget(variable);
      if (!holds(proof_.procedures[call.callee].postcondition, *inside)) return false;
    }
    for (const VarId variable : writes_[call.callee]) state.copy(variable, *inside);
    for (std::size_t at = 0; at < call.targets.size(); ++at) {
      state.narrow(call.targets[at], inside->range(callee.results[at]));
    }
    return true;
  }

  const ir::NumericProgram& program_;
  const ir::Proof& proof_;
  const std::function<bool()>& must_stop_;
  std::vector<VarSet> writes_;
  std::vector<Schedule> schedules_;
  std::vector<bool> is_confirmed_;
  std::vector<ir::ProcedureId> skipped_;  ///< The procedures of which some call was not run.
  std::map<std::pair<ir::ProcedureId, BlockId>, std::uint64_t> spent_;  ///< Of `open_loop_budget`, by head.
  std::uint64_t work_ = 0;
  std::uint64_t work_at_outermost_call_ = 0;
  unsigned depth_ = 0;
  bool has_given_up_ = false;
};

}  // namespace

std::vector<bool> confirm_by_unrolling(const ir::NumericProgram& program, const ir::Proof& proof,
                                       const std::function<bool()>& must_stop) {
  return Unroller(program, proof, must_stop).confirm();
}

}  // namespace stratify::certify
