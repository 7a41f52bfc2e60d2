#include "certify/obligations.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "certify/effects.h"
#include "stratify/names.h"

namespace stratify::certify {
namespace {

using ir::BlockId;
using Graph = ir::Graph<ir::Instruction>;

std::string to_string(const Position& position) {
  return fmt::format("{}:{}:{}", position.file, position.line, position.column);
}

bool is_safe(Verdict verdict) { return verdict == Verdict::proved || verdict == Verdict::unreachable; }

}  // namespace

/// What all the segments share.
struct Obligations::Subject {
  const ir::SourceProgram& source;
  const ir::NumericProgram& program;
  const ir::Proof& proof;
  std::vector<VarSet> writes;  ///< By procedure, the unowned variables that a call may write.
  std::set<ir::CheckId> unrolled;
  std::vector<VarSet> assigned;  ///< By procedure, what it sets itself.

  std::string describe(ir::ProcedureId id, const std::string& what) const {
    const ir::FunctionId function = program.procedures[id].function;
    if (function >= source.functions.size()) return fmt::format("start-up code: {}", what);
    const ir::Function& declared = source.functions[function];
    return fmt::format("{}: {} of '{}'", to_string(declared.position), what, declared.name);
  }

  std::string describe_invariant(ir::ProcedureId id, BlockId block) const {
    for (const ir::LoopInstance& loop : program.procedures[id].loops) {
      if (loop.head == block && loop.source < source.loops.size()) {
        return to_string(source.loops[loop.source].position) + ": the loop invariant";
      }
    }
    return describe(id, fmt::format("the invariant at block {}", block));
  }
};

namespace {

/// The paths from one cut point, or from the entry of a procedure, to the next cut points.
class Segment {
 public:
  Segment(const Obligations::Subject& subject, ir::ProcedureId id, const Obligations::Wanted& wanted,
          z3::context& context, ObligationSink& sink)
      : subject_(subject),
        wanted_(wanted),
        id_(id),
        graph_(subject.program.procedures[id].graph),
        claims_(subject.proof.procedures[id]),
        sink_(sink),
        formula_(context),
        paths_(subject.program, formula_) {}

  /// Without a cut point, starts where the procedure is called.
  void run(std::optional<BlockId> cut_point) {
    sink_.begin(formula_);
    if (cut_point) {
      if (paths_.assume(claims_.invariants.at(*cut_point))) {
        assume_lemmas(id_, *cut_point);
        walk(*cut_point);
      }
    } else {
      if (id_ == ir::NumericProgram::start) {
        demand(claims_.precondition, subject_.describe(id_, "the precondition"));
        demand_lemmas(id_, Graph::entry, subject_.describe(id_, "the precondition"));
      }
      if (paths_.assume(claims_.precondition)) {
        assume_lemmas(id_, Graph::entry);
        if (!ends_at(Graph::entry)) walk(Graph::entry);
      }
    }
    sink_.end();
  }

 private:
  /// In reverse postorder, so that only an edge that closes a cycle leads backwards.
  std::vector<BlockId> blocks_from(BlockId start) const {
    std::vector<BlockId> order;
    std::set<BlockId> seen{start};
    for (std::vector<std::pair<BlockId, std::size_t>> stack{{start, 0}}; !stack.empty();) {
      const BlockId block = stack.back().first;
      const std::vector<BlockId>& successors = graph_.blocks[block].successors;
      if (stack.back().second == successors.size()) {
        order.push_back(block);
        stack.pop_back();
      } else if (const BlockId next = successors[stack.back().second++];
                 !claims_.invariants.contains(next) && seen.insert(next).second) {
        stack.emplace_back(next, 0);
      }
    }
    std::ranges::reverse(order);
    return order;
  }

  void walk(BlockId start) {
    std::map<BlockId, std::vector<std::pair<Paths::StepId, bool>>> arrivals{
        {start, {{paths_.step(), false}}}};
    std::set<BlockId> visited;
    for (const BlockId id : blocks_from(start)) {
      visited.insert(id);
      if (!arrivals.contains(id)) continue;
      paths_.continue_after(arrivals.at(id));
      const auto& block = graph_.blocks[id];
      const auto goes_on = [&](const ir::Instruction& instruction) {
        return std::visit([&](const auto& statement) { return execute(statement); }, instruction);
      };
      if (!std::ranges::all_of(block.statements, goes_on)) continue;
      if (id == Graph::exit) {
        demand(claims_.postcondition, subject_.describe(id_, "the postcondition"));
        demand_lemmas(id_, id, subject_.describe(id_, "the postcondition"));
      }
      for (const BlockId next : block.successors) {
        if (ends_at(next)) continue;
        if (visited.contains(next)) {
          demand({ir::Clause()}, subject_.describe_invariant(id_, next) + ", which is missing");
        } else {
          arrivals[next].emplace_back(paths_.step(), block.successors.size() > 1);
        }
      }
    }
  }

  bool ends_at(BlockId block) {
    const auto found = claims_.invariants.find(block);
    if (found == claims_.invariants.end()) return false;
    demand(found->second, subject_.describe_invariant(id_, block));
    demand_lemmas(id_, block, subject_.describe_invariant(id_, block));
    return true;
  }

  std::span<const ir::Expr> lemmas_at(ir::ProcedureId procedure, BlockId block) const {
    const auto& lemmas = subject_.proof.procedures[procedure].lemmas;
    const auto found = lemmas.find(block);
    return found != lemmas.end() ? std::span(found->second) : std::span<const ir::Expr>();
  }

  void assume_lemmas(ir::ProcedureId procedure, BlockId block) {
    for (const ir::Expr& lemma : lemmas_at(procedure, block)) paths_.assume_lemma(lemma);
  }

  void demand_lemmas(ir::ProcedureId procedure, BlockId block, const std::string& description) {
    if (!wanted_.lemmas || lemmas_at(procedure, block).empty()) return;
    Obligation obligation{description + ", its lemmas", paths_.place(), {}, std::pair(procedure, block)};
    for (const ir::Expr& lemma : lemmas_at(procedure, block))
      obligation.goals.push_back(paths_.lemma_goal(lemma));
    submit(obligation);
  }

  void submit(const Obligation& obligation) {
    paths_.instantiate();
    sink_.take(obligation);
  }

  void demand(const ir::Invariant& invariant, std::string description) {
    if (invariant.empty() || !wanted_.invariants) return;
    Obligation obligation{std::move(description), paths_.place(), {}};
    for (const ir::Clause& clause : invariant) {
      if (clause.size() != 1) {
        obligation.goals.push_back(paths_.goal(clause));
        continue;
      }
      for (const ir::Fact& fact : clause[0]) obligation.goals.push_back(paths_.goal(ir::Clause{{fact}}));
    }
    submit(obligation);
  }

  bool execute(const ir::Assign& statement) {
    const Value value = paths_.value_for(statement.target, statement.value);
    paths_.set(statement.target, value);
    return !value.range.is_empty();
  }

  bool execute(const ir::Assume& statement) { return paths_.assume(statement.condition); }

  bool execute(const ir::Check& statement) {
    const Verdict verdict = wanted_.checks ? Verdict::proved : subject_.proof.verdicts.at(statement.id);
    if (wanted_.checks ? wanted_.checks->contains(&statement)
                       : is_safe(verdict) && !subject_.unrolled.contains(statement.id)) {
      const Goal goal = paths_.goal(verdict == Verdict::proved ? statement.condition : ir::Expr());
      submit(
          {describe_verdict(subject_.source, statement.id, verdict), paths_.place(), {goal}, {}, &statement});
    }
    return !statement.stops || paths_.assume(statement.condition);
  }

  bool execute(const ir::Write& statement) {
    paths_.write(statement);
    return true;
  }

  bool execute(const ir::Reset& statement) {
    paths_.reset(statement);
    return true;
  }

  /// Gives new values to the callee's own variables in `invariant`, and returns the caller's copies.
  std::map<VarId, Value> enter_frame(const ir::Invariant& invariant, std::span<const ir::Expr> lemmas,
                                     const std::vector<VarId>& bound) {
    std::vector<VarId> variables = bound;
    for (const ir::Expr& lemma : lemmas) ir::collect_variables(lemma, variables);
    for (const ir::Clause& clause : invariant) {
      for (const ir::Case& facts : clause) {
        for (const ir::Fact& fact : facts) {
          ir::collect_variables(fact.condition, variables);
          if (fact.table != ir::none) variables.push_back(fact.table);
        }
      }
    }
    std::map<VarId, Value> saved;
    for (const VarId variable : variables) {
      if (subject_.program.variables[variable].owner == ir::none || saved.contains(variable)) continue;
      saved.emplace(variable, paths_.get(variable));
      paths_.set(variable, paths_.unknown(variable));
    }
    return saved;
  }

  void leave_frame(const std::map<VarId, Value>& saved) {
    for (const auto& [variable, value] : saved) paths_.set(variable, value);
  }

  bool execute(const ir::Invoke& call) {
    const ir::Procedure& callee = subject_.program.procedures[call.callee];
    const ir::ProcedureProof& contract = subject_.proof.procedures[call.callee];
    std::vector<Value> values;
    values.reserve(call.arguments.size());
    for (std::size_t at = 0; at < call.arguments.size(); ++at) {
      values.push_back(paths_.value_for(callee.parameters[at], call.arguments[at]));
    }
    std::map<VarId, Value> saved =
        enter_frame(contract.precondition, lemmas_at(call.callee, Graph::entry), callee.parameters);
    for (std::size_t at = 0; at < values.size(); ++at) paths_.set(callee.parameters[at], values[at]);
    demand(contract.precondition, subject_.describe(call.callee, "the precondition"));
    demand_lemmas(call.callee, Graph::entry, subject_.describe(call.callee, "the precondition"));
    leave_frame(saved);

    for (const VarId variable : subject_.writes[call.callee]) paths_.set(variable, paths_.unknown(variable));
    saved = enter_frame(contract.postcondition, lemmas_at(call.callee, Graph::exit), callee.results);
    // A parameter that the callee never assigns still holds its argument at the return.
    for (std::size_t at = 0; at < values.size(); ++at) {
      const VarId parameter = callee.parameters[at];
      if (saved.contains(parameter) && !contains(subject_.assigned[call.callee], parameter))
        paths_.set(parameter, values[at]);
    }
    if (!paths_.assume(contract.postcondition)) return false;
    assume_lemmas(call.callee, Graph::exit);
    values.clear();
    for (std::size_t at = 0; at < call.targets.size(); ++at) {
      values.push_back(paths_.value_for(call.targets[at], subject_.program.use(callee.results[at])));
    }
    leave_frame(saved);
    for (std::size_t at = 0; at < values.size(); ++at) paths_.set(call.targets[at], values[at]);
    return true;
  }

  const Obligations::Subject& subject_;
  const Obligations::Wanted& wanted_;
  ir::ProcedureId id_;
  const Graph& graph_;
  const ir::ProcedureProof& claims_;
  ObligationSink& sink_;
  Formula formula_;
  Paths paths_;
};

}  // namespace

Obligations::Obligations(const ir::SourceProgram& source, const ir::NumericProgram& program,
                         const ir::Proof& proof)
    : subject_(new Subject{
          source, program, proof, shared_writes(program), {proof.unrolled.begin(), proof.unrolled.end()}}) {
  if (proof.procedures.size() != program.procedures.size()) {
    throw std::logic_error("the proof does not cover each procedure");
  }
  subject_->unrolled.insert(proof.uncovered.begin(), proof.uncovered.end());
  for (const ir::Procedure& procedure : program.procedures)
    subject_->assigned.push_back(own_writes(procedure));
}

Obligations::~Obligations() = default;

std::vector<Obligations::Start> Obligations::starts() const {
  std::vector<Start> result;
  for (ir::ProcedureId id = 0; id < subject_->proof.procedures.size(); ++id) {
    result.emplace_back(id, std::nullopt);
    for (const auto& [block, invariant] : subject_->proof.procedures[id].invariants)
      result.emplace_back(id, block);
  }
  return result;
}

void Obligations::generate(const Start& start, const Wanted& wanted, z3::context& context,
                           ObligationSink& sink) const {
  Segment(*subject_, start.first, wanted, context, sink).run(start.second);
}

void generate_obligations(const ir::SourceProgram& source, const ir::NumericProgram& program,
                          const ir::Proof& proof, z3::context& context, ObligationSink& sink) {
  const Obligations obligations(source, program, proof);
  for (const Obligations::Start& start : obligations.starts()) obligations.generate(start, {}, context, sink);
}

std::vector<ir::CheckId> safe_by_unrolling(const ir::Proof& proof) {
  std::vector<ir::CheckId> ids = proof.unrolled;
  std::erase_if(ids, [&](ir::CheckId id) { return !is_safe(proof.verdicts[id]); });
  return ids;
}

std::vector<ir::CheckId> safe_but_uncovered(const ir::Proof& proof) {
  std::vector<ir::CheckId> ids = proof.uncovered;
  std::erase_if(ids, [&](ir::CheckId id) { return !is_safe(proof.verdicts[id]); });
  return ids;
}

std::string describe_verdict(const ir::SourceProgram& source, ir::CheckId id, Verdict verdict) {
  const ir::CheckSite& site = source.checks.at(id);
  return fmt::format("{}: the verdict '{}' on the {} check", to_string(site.position), name_of(verdict),
                     name_of(site.kind));
}

}  // namespace stratify::certify
